; The ways into the kernel and out again: traps and system calls. Both build a struct trap_frame.
; gs points to this CPU's struct processor in the kernel and is the user's own in ring 3, so each
; crossing has one swapgs.

%define VECTOR_COUNT 0x40
VECTOR_SYSCALL equ 0x7f
USER_DATA      equ 0x18 | 3
USER_CODE      equ 0x20 | 3

PROCESSOR_USER_STACK   equ 0
PROCESSOR_KERNEL_STACK equ 12

FRAME_RIP equ 17 * 8

; Bit n: the CPU pushes an error code for exception n (Intel SDM volume 3, table 6-1).
%define HAS_ERROR_CODE 1 << 8 | 0x1f << 10 | 1 << 17 | 1 << 21 | 3 << 29

%macro push_each 1-*
%rep %0
    push %1
%rotate 1
%endrep
%endmacro

%macro pop_in_reverse 1-*
%rep %0
%rotate -1
    pop %1
%endrep
%endmacro

%define SYSCALL_REGISTERS rax, rdi, rsi, rdx, r10, r8, r9, rbp
%define OTHER_REGISTERS   rcx, r11, rbx, r12, r13, r14, r15

extern trap_handle, syscall_handle
global trap_stubs, trap_entry:function (trap_entry.end - trap_entry)
global syscall_entry:function (syscall_entry.end - syscall_entry)
global trap_return

section .text

; One stub of 16 bytes for each vector.
align 16
trap_stubs:
%assign vector 0
%rep VECTOR_COUNT
align 16
%if !((HAS_ERROR_CODE) >> vector & 1)
    push 0
%endif
    push vector
    jmp trap_entry
%assign vector vector + 1
%endrep

trap_entry:
    test byte [rsp + 3 * 8], 3              ; The ring in the saved cs.
    jz .in_kernel
    swapgs
.in_kernel:
    cld
    push_each SYSCALL_REGISTERS, OTHER_REGISTERS
    mov rdi, rsp

    ; For backtraces, make the trap look like a call from the interrupted instruction.
    mov rax, [rsp + FRAME_RIP]
    inc rax
    push_each rax, rbp
    mov rbp, rsp
    call trap_handle
    add rsp, 2 * 8
.restore:
    pop_in_reverse SYSCALL_REGISTERS, OTHER_REGISTERS
    add rsp, 2 * 8                          ; vector and error
    test byte [rsp + 8], 3
    jz .to_kernel
    swapgs
.to_kernel:
    iretq
.end:

; void trap_return(struct trap_frame *frame), with interrupts off.
trap_return:
    mov rsp, rdi
    jmp trap_entry.restore

; `syscall` has put the user's rip in rcx and flags in r11, and has turned interrupts off.
syscall_entry:
    swapgs
    mov [gs:PROCESSOR_USER_STACK], rsp
    mov rsp, [gs:PROCESSOR_KERNEL_STACK]
    push_each USER_DATA, qword [gs:PROCESSOR_USER_STACK], r11, USER_CODE, rcx
    push_each 0, VECTOR_SYSCALL, SYSCALL_REGISTERS
    sub rsp, 7 * 8                          ; C keeps five of these, and the call may change two.

    mov rcx, r10
    mov r8, rax
    call syscall_handle

    add rsp, 7 * 8
    pop_in_reverse rdi, rsi, rdx, r10, r8, r9, rbp
    mov rcx, [rsp + 3 * 8]                  ; rip. It is canonical: nothing is mapped near the gap.
    mov r11, [rsp + 5 * 8]                  ; rflags
    mov rsp, [rsp + 6 * 8]
    swapgs
    o64 sysret
.end:
