; The way into long mode, and from there into C (Intel SDM volume 3, "Initializing IA-32e Mode").
;
; GRUB enters at boot_entry in protected mode. The other CPUs start in real mode, in a copy of the
; trampoline. Paging is off on both ways, so addresses are PHYSICAL() until the jump to the top.

KERNEL_BASE equ 0xffffffff80000000
%define PHYSICAL(address) ((address) - KERNEL_BASE)

CR0_PROTECTED     equ 1 << 0
CR0_MONITOR_FPU   equ 1 << 1
CR0_NUMERIC_ERROR equ 1 << 5
CR0_WRITE_PROTECT equ 1 << 16
CR0_PAGING        equ 1 << 31
CR4_PAE           equ 1 << 5
CR4_FXSAVE        equ 1 << 9
CR4_SSE_FAULTS    equ 1 << 10
MSR_EFER          equ 0xc0000080
EFER_SYSCALL      equ 1 << 0
EFER_LONG_MODE    equ 1 << 8
EFER_NO_EXECUTE   equ 1 << 11

PAGE_READ_WRITE equ 3
PAGE_LARGE      equ 1 << 7
PAGE_NO_EXECUTE equ 1 << 63

CODE_64 equ 0x08
DATA    equ 0x10
CODE_32 equ 0x18

STACK_SIZE equ 16384

extern kernel_main, kernel_other_cpu_main
global boot_entry, boot_page_table, trampoline, trampoline_end

section .text

bits 16
trampoline:
    cli
    o32 lgdt [cs:gdt_pointer - trampoline]
    mov eax, CR0_PROTECTED
    mov cr0, eax
    jmp dword CODE_32:PHYSICAL(other_cpu_entry)
gdt_pointer:
    dw gdt.end - gdt - 1
    dd PHYSICAL(gdt)
trampoline_end:

bits 32
other_cpu_entry:
    mov ax, DATA
    mov ds, ax
    mov esi, PHYSICAL(kernel_other_cpu_main)
    mov ebp, PHYSICAL(other_cpu_stack + STACK_SIZE)
    jmp enter_long_mode

boot_entry:
    cld
    lgdt [PHYSICAL(gdt_pointer)]
    mov edi, ebx                            ; GRUB's boot information
    mov esi, PHYSICAL(kernel_main)
    mov ebp, PHYSICAL(first_cpu_stack + STACK_SIZE)

; Calls the function at esi, with the argument edi, on the stack that ends at ebp.
enter_long_mode:
    mov eax, CR4_PAE | CR4_FXSAVE | CR4_SSE_FAULTS
    mov cr4, eax
    mov eax, PHYSICAL(boot_page_table)
    mov cr3, eax
    mov ecx, MSR_EFER
    rdmsr
    or eax, EFER_SYSCALL | EFER_LONG_MODE | EFER_NO_EXECUTE
    wrmsr
    mov eax, CR0_PROTECTED | CR0_MONITOR_FPU | CR0_NUMERIC_ERROR | CR0_WRITE_PROTECT | CR0_PAGING
    mov cr0, eax
    jmp CODE_64:PHYSICAL(.long_mode)

bits 64
.long_mode:
    mov ax, DATA
    mov ss, ax
    xor eax, eax
    mov ds, ax
    mov es, ax
    mov edi, edi                            ; The upper halves are undefined after the switch.
    mov esi, esi
    mov esp, ebp
    mov rax, KERNEL_BASE
    add rsi, rax
    add rsp, rax
    xor ebp, ebp                            ; Backtraces end here,
    push rbp                                ; and there is nothing to return to.
    jmp rsi

section .data align=4096

; The first 4 GiB appear at 0 for the code above, and in the direct map. The first GiB also appears
; at KERNEL_BASE.
boot_page_table:
    dq PHYSICAL(low_table) + PAGE_READ_WRITE
    times 255 dq 0
    dq PHYSICAL(low_table) + PAGE_READ_WRITE + PAGE_NO_EXECUTE
    times 254 dq 0
    dq PHYSICAL(top_table) + PAGE_READ_WRITE
low_table:
%assign i 0
%rep 4
    dq PHYSICAL(large_pages) + i * 4096 + PAGE_READ_WRITE
%assign i i + 1
%endrep
    times 508 dq 0
top_table:
    times 510 dq 0
    dq PHYSICAL(large_pages) + PAGE_READ_WRITE
    dq 0
large_pages:
%assign i 0
%rep 4 * 512
    dq (i << 21) + PAGE_LARGE + PAGE_READ_WRITE
%assign i i + 1
%endrep

gdt:
    dq 0
    dq 0x00af9a000000ffff                   ; CODE_64
    dq 0x00cf92000000ffff                   ; DATA
    dq 0x00cf9a000000ffff                   ; CODE_32
.end:

; A CPU leaves its boot stack when it switches to its first thread. The other CPUs start one at a
; time, and so can share one.
section .bss align=16
first_cpu_stack: resb STACK_SIZE
other_cpu_stack: resb STACK_SIZE
