; setjmp and longjmp. A jmp_buf holds the registers that a call must preserve, the stack pointer
; and the return address.

section .text

global setjmp:function
setjmp:
    mov [rdi], rbx
    mov [rdi + 8], rbp
    mov [rdi + 16], r12
    mov [rdi + 24], r13
    mov [rdi + 32], r14
    mov [rdi + 40], r15
    lea rax, [rsp + 8]          ; As it will be after the return.
    mov [rdi + 48], rax
    mov rax, [rsp]
    mov [rdi + 56], rax
    xor eax, eax
    ret

global longjmp:function
longjmp:
    mov rbx, [rdi]
    mov rbp, [rdi + 8]
    mov r12, [rdi + 16]
    mov r13, [rdi + 24]
    mov r14, [rdi + 32]
    mov r15, [rdi + 40]
    mov rsp, [rdi + 48]
    mov eax, 1                  ; setjmp must not return 0 a second time.
    test esi, esi
    cmovnz eax, esi
    jmp [rdi + 56]

section .note.GNU-stack noalloc noexec nowrite progbits
