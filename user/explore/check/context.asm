; Switching stacks, and entering the real kernel. This file is linked first.

section .text

; The program's code lies below this address, and the runtime's and the C library's above it.
global runtime_text:function hidden
runtime_text:

; void context_switch(uintptr_t *save, uintptr_t load)
;
; Every register that matters is pushed, so a thread at rest is nothing but its stack.
global context_switch:function hidden (context_switch.end - context_switch)
context_switch:
    push rbp
    push rbx
    push r12
    push r13
    push r14
    push r15
    mov [rdi], rsp
    mov rsp, rsi
    pop r15
    pop r14
    pop r13
    pop r12
    pop rbx
    pop rbp
    ret
.end:

; long kernel_call(long number, long a, long b, long c)
global kernel_call:function hidden (kernel_call.end - kernel_call)
kernel_call:
    mov rax, rdi
    mov rdi, rsi
    mov rsi, rdx
    mov rdx, rcx
    syscall
    ret
.end:

section .note.GNU-stack noalloc noexec nowrite progbits
