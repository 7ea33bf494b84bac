# Which compiler, assembler and linker build Interlock, and with which flags.

OPT ?= -O2
CHECK ?= 0
WERROR ?= $(if $(filter true,$(CI)),1,0)

# The `interlock` command keeps to these choices when it rebuilds. A prefix that was only found
# is looked for afresh.
CHOICES := OPT CHECK WERROR

# gcc and binutils are looked for apart, as Arch's gcc has a prefix that its binutils lack.
prefix_of = $(shell for prefix in x86_64-elf- x86_64-linux-gnu-; do \
    if command -v $${prefix}$(1) >/dev/null; then echo $$prefix; break; fi; done)

ifneq ($(origin TOOLPREFIX),undefined)
CHOICES += TOOLPREFIX
CC := $(TOOLPREFIX)gcc
else
TOOLPREFIX := $(call prefix_of,ld)
CC := $(call prefix_of,gcc)gcc
endif

LD := $(TOOLPREFIX)ld
AR := $(TOOLPREFIX)ar
NASM := nasm

# Each of these gives its argument back if the tool knows that flag.
cc_option = $(shell $(CC) -Werror $(1) -E -x c /dev/null >/dev/null 2>&1 && echo $(1))
ld_option = $(shell $(LD) $(1) --version >/dev/null 2>&1 && echo $(1))

COMPILER_HEADERS := $(shell $(CC) -print-file-name=include 2>/dev/null)
COMPILER_VERSION := $(shell $(CC) -dumpfullversion -dumpversion 2>/dev/null)

# Distributions change gcc's defaults, so all that matters is stated. These serve every C file
# that runs in the guest, a student's too. Reports follow the frame pointers. With DWARF 5,
# addr2line 2.40 gives the wrong file for a function that is defined in a header.
GUEST_FLAGS := -m64 -march=x86-64 -gdwarf-4 -fno-omit-frame-pointer -fno-pie -fno-stack-protector \
    -fno-asynchronous-unwind-tables -U_FORTIFY_SOURCE -nostdinc \
    $(call cc_option,-fcf-protection=none)

# A tail call would hide its caller from a report, and a large frame could jump a guard page.
USER_FLAGS := $(GUEST_FLAGS) -fno-optimize-sibling-calls \
    $(call cc_option,-fstack-clash-protection)

PROJECT_FLAGS := -std=gnu11 $(OPT) -Wall -Wextra $(if $(filter 1,$(WERROR)),-Werror)

# Without the second flag, gcc may turn the loop in memset into a call to memset.
FREESTANDING := -ffreestanding -fno-tree-loop-distribute-patterns

KERNEL_INCLUDES := -I. -Iarch/x86_64 -Ilib/include
USER_INCLUDES := -Iuser/include -Ilib/include

KERNEL_FLAGS := $(GUEST_FLAGS) $(PROJECT_FLAGS) $(FREESTANDING) -mcmodel=kernel -mno-red-zone \
    -mgeneral-regs-only $(KERNEL_INCLUDES)
LIBC_FLAGS := $(USER_FLAGS) $(PROJECT_FLAGS) $(FREESTANDING) $(USER_INCLUDES) -I.
# A textbook's file in user/bin/ may test these macros, which x86_64-elf-gcc does not define, and
# may have faults that were only warnings until gcc 14. `make gdb` steps through these very files.
PROGRAM_FLAGS := $(USER_FLAGS) $(PROJECT_FLAGS) $(USER_INCLUDES) -Iuser -D__linux__=1 -Dlinux=1 \
    $(call cc_option,-fpermissive) -D__NO_INLINE_MUTEX

NASM_FLAGS := -f elf64 -g -F dwarf -I./ $(if $(filter 1,$(WERROR)),-Werror)

LINK_FLAGS := -m elf_x86_64 -static -nostdlib --build-id=none -z max-page-size=4096 -z noexecstack
KERNEL_LINK_FLAGS := $(LINK_FLAGS) $(call ld_option,--no-warn-rwx-segments)
LIBGCC := $(shell $(CC) -print-libgcc-file-name 2>/dev/null)

# GRUB's tools are grub2-* on Fedora, and have the target's name in front in Homebrew.
grub_tool = $(shell for prefix in grub- grub2- i686-elf-grub- x86_64-elf-grub-; do \
    if command -v $${prefix}$(1); then exit; fi; done; echo grub-$(1))
