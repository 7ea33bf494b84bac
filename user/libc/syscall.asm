; The one place where the library enters the kernel.

section .text

; long __syscall(long number, long a, long b, long c, long d)
;
; It keeps a frame, so that a report, which follows rbp, finds the caller of a blocked thread.
global __syscall:function (__syscall.end - __syscall)
__syscall:
    push rbp
    mov rbp, rsp
    mov rax, rdi
    mov rdi, rsi
    mov rsi, rdx
    mov rdx, rcx
    mov r10, r8                 ; Not rcx: `syscall` puts the return address there.
    syscall
    pop rbp
    ret
.end:

section .note.GNU-stack noalloc noexec nowrite progbits
