; Passes the CPU between the judge's stack and that of one of the lock's threads.

section .text

; void switch_to_lock(const void *frame, uint64_t result, unsigned self)
;
; Returns `result` from the function that owned `frame`. If it returns to the start of a function,
; `self` is the argument. The lock's code never uses rbx or r12 to r15, but the hooks do.
global switch_to_lock:function
switch_to_lock:
    push rbp
    push rbx
    push r12
    push r13
    push r14
    push r15
    mov [rel judge_stack], rsp
    mov rsp, rdi
    mov rax, rsi
    mov edi, edx
    pop rbp
    ret

; void switch_to_judge(void)
;
; Returns from switch_to_lock.
global switch_to_judge:function
switch_to_judge:
    mov rsp, [rel judge_stack]
    pop r15
    pop r14
    pop r13
    pop r12
    pop rbx
    pop rbp
    ret

section .bss

alignb 8
judge_stack: resq 1

section .note.GNU-stack noalloc noexec nowrite progbits
