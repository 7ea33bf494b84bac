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
    ; The program may push any register, and what the scheduler left must not become its state.
    xor eax, eax
    xor ecx, ecx
    xor edx, edx
    xor esi, esi
    xor edi, edi
    xor r8d, r8d
    xor r9d, r9d
    xor r10d, r10d
    xor r11d, r11d
%assign n 0
%rep 8
    pxor xmm%[n], xmm%[n]
%assign n n + 1
%endrep
    ret
.end:

; Stands for an `mfence` in inline assembly, and so changes no register.
extern __tsan_atomic_thread_fence
global __check_fence:function (__check_fence.end - __check_fence)
__check_fence:
    push rbp
    mov rbp, rsp
    push rax
    push rcx
    push rdx
    push rsi
    push rdi
    push r8
    push r9
    push r10
    push r11
    sub rsp, 16 * 16
    and rsp, -16
%assign n 0
%rep 16
    movaps [rsp + 16 * n], xmm%[n]
%assign n n + 1
%endrep
    mov edi, 5                  ; __ATOMIC_SEQ_CST
    call __tsan_atomic_thread_fence
%assign n 0
%rep 16
    movaps xmm%[n], [rsp + 16 * n]
%assign n n + 1
%endrep
    lea rsp, [rbp - 9 * 8]
    pop r11
    pop r10
    pop r9
    pop r8
    pop rdi
    pop rsi
    pop rdx
    pop rcx
    pop rax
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
