; void switch_stacks(uintptr_t *save, uintptr_t load)
;
; The heart of a context switch: it is called on one thread's stack and returns on another's. It
; saves only the registers that C expects a call to keep, as a struct switch_frame.

global switch_stacks:function (switch_stacks.end - switch_stacks)

section .text
switch_stacks:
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
