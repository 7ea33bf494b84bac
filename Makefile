# The commands that people type; `make help` lists them. mk/compilers.mk chooses the tools and
# their flags, and mk/build.mk has the rules that make files. All of it is in make 3.81's syntax.

BUILD = build
CPUS ?= 2
GDBPORT ?= 26000

# `make clean all` means one after the other.
ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
else ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory

.PHONY: all kernel libc programs clean help
all: kernel libc programs

include mk/compilers.mk
include mk/build.mk

kernel: $(BUILD)/kernel.elf
libc: $(BUILD)/libc.a
programs: $(PROGRAMS)

clean:
	rm -rf $(BUILD)
