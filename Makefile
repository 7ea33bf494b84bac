# The commands that people type; `make help` lists them. In tools/mk/, compilers.mk chooses the
# tools and their flags, and build.mk has the rules that make files. All is in make 3.81's syntax.

BUILD = build
CPUS ?= 2
# One for each user, as a class may share a machine.
GDBPORT ?= $(shell expr 26000 + $$(id -u) % 5000)
GDB ?= $(shell command -v gdb-multiarch || command -v x86_64-elf-gdb || echo gdb)

# `make clean all` means one after the other.
ifneq ($(filter clean,$(MAKECMDGOALS)),)
.NOTPARALLEL:
else ifeq ($(MAKELEVEL),0)
MAKEFLAGS += -j$(shell getconf _NPROCESSORS_ONLN 2>/dev/null || echo 2)
endif
MAKEFLAGS += --no-builtin-rules --no-print-directory

.PHONY: all kernel libc programs iso demo qemu qemu-gdb gdb test test-slow test-pages lint clean help

all:

include tools/mk/compilers.mk
include tools/mk/build.mk
include tools/mk/lint.mk
include tools/mk/check.mk
include tools/mk/check-kernel.mk
include tools/mk/judge.mk
include tools/mk/stress.mk
include tools/mk/package.mk

export INTERLOCK_BUILD := $(BUILD)
export $(CHOICES) QEMU QEMUEXTRA

# Files only, as `make install` copies them.
all: $(BUILD)/kernel.elf $(ARCHIVES) $(PROGRAMS) $(BUILD)/settings $(BUILD)/loader/core.img
all: $(BUILD)/kernel-debug.elf $(KERNEL_PARTS)
kernel: $(BUILD)/kernel.elf $(BUILD)/settings
libc: $(BUILD)/libc.a
programs: $(PROGRAMS)
iso: $(BUILD)/interlock.iso

DEMO := bakery bounded-buffer philosophers

# The tools may be missing when make starts, so these two leave the build until after the set-up.
demo:
	@tools/setup
	@$(MAKE) --silent kernel $(BUILD)/loader/core.img $(addprefix $(BUILD)/programs/,$(DEMO))
	@for program in $(DEMO); do \
	    printf '\n$$ tools/interlock run --cpus %s %s\n' $(CPUS) $$program; \
	    INTERLOCK_PREBUILT=1 tools/interlock run --cpus $(CPUS) $$program </dev/null || exit; \
	done
	@printf '\nNext: `make qemu` boots to a shell, and `tools/interlock list` names the programs.\n'

test: SELECTION = $(or $(TESTS),-m 'not slow')
test-slow: SELECTION = -m slow $(TESTS)
test test-slow:
	@tools/setup test
	@$(MAKE) all $(BUILD)/kernel-test.elf
	@"$$(tools/setup --python)" -m pytest -n 2 --dist loadfile $(SELECTION)

test-pages:
	@tools/setup pages
	@$(MAKE) all
	@"$$(tools/setup --python)" -m pytest -n 2 --dist loadfile $(or $(TESTS),tests/pages)

qemu: all
	@tools/interlock shell --cpus $(CPUS)

GDB_SCRIPT = $(BUILD)/attach-$(GDBPORT).gdb

qemu-gdb: all
	@echo 'Run `make gdb` in another terminal.'
	@tools/interlock debug --cpus $(CPUS) --listen $(GDB_SCRIPT) --port $(GDBPORT) shell

# This builds nothing: the symbols must stay those of the kernel that is running.
gdb:
	@test -f $(GDB_SCRIPT) || { echo 'Run `make qemu-gdb` first.' >&2; exit 1; }
	@$(GDB) -q -x $(GDB_SCRIPT) -ex 'thbreak kernel_main' -ex continue $(GDBEXTRA)

lint:
	@tools/setup lint
	@PATH="$$PATH:$$PWD/.venv/bin" $(MAKE) --keep-going $(LINTERS)

clean:
	rm -rf $(BUILD)

define HELP
make           build the kernel, the C library and the programs (also: kernel, libc, programs)
make demo      install what is missing, then run bakery, bounded-buffer and philosophers
make test      install what is missing, then run the quicker tests
make test-slow run the other tests: long searches, grading, and builds from a fresh clone
make test-pages try the pages that --html writes in Chromium
make bench     measure Interlock and Linux in the same QEMU (BENCH='--cpus 1 2 --rounds 3')
make lessons   run every variant of every lesson 20 times (ONLY=bakery)
make corpus    have `interlock check` search each buggy program and its repair (ONLY=aba_stack)
make agreement compare `interlock check` with the kernel on seeded programs (SEEDS="0 19")
make mutants   put small bugs into a copy of the kernel, and see the tests catch each
make verify    search small scenarios with the kernel's own source (ROUNDS=1, ONLY=mutexes)
make verify-bugs put concurrency bugs into a copy of the kernel, and see `make verify` find each
make labs      grade right and wrong answers to each lab (ONLY=mutex:)
make stress    run millions of random operations and 500 boots (SEED=N, SCALE=0.1, PARTS=boots)
make hosts     run `make demo` and the tests in a throwaway Debian 13 (see docs/hosts.md)
make qemu      boot to the shell
make qemu-gdb  the same, but wait for `make gdb` in another terminal
make gdb       attach to that machine and stop at kernel_main
make iso       write $(BUILD)/interlock.iso, for BIOS or UEFI, with the shell on the serial line
make lint      check the format of all source, and look for bugs in it
make clean     remove $(BUILD)/
make install   put the `interlock` command and all it needs under PREFIX (also: uninstall)
make dist      write a source tarball in $(BUILD)/
make deb       write a Debian package in $(BUILD)/
make toolchain build x86_64-elf gcc and binutils from the distribution's source packages

CPUS=N         how many CPUs to boot (2)
OPT=-O0        how to optimize (-O2)
CHECK=1        turn the kernel's own checks on
WERROR=1       make warnings errors, as CI=true does
TOOLPREFIX=P   what stands before gcc and ld (x86_64-elf- or x86_64-linux-gnu-, if found)
QEMU=COMMAND   the emulator; QEMUEXTRA gives it more options
GDB=COMMAND    the debugger; GDBEXTRA gives it more options, and GDBPORT its port on loopback
TESTS=WORDS    arguments for pytest, such as tests/test_build.py; the slow tests are then included
FORM=deb       what make hosts tries: checkout, deb, image or autograder; SUITE and ARCH say on which Debian
BUILD=FOLDER   where to build (build)
PREFIX=FOLDER  where to install (/usr/local); DESTDIR goes before it, for packagers
TOOLCHAIN=PATH the folder for the x86_64-elf tools ($(BUILD)/toolchain)
V=1            show each command
endef

help: export HELP_TEXT = $(HELP)
help:
	@printf '%s\n' "$$HELP_TEXT"
