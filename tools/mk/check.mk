# The guest's half of `interlock check`: the runtime that a program is linked with, and the lock and
# lesson libraries compiled with hooks, as the program itself is.

CHECK_REPLACEMENTS := $(wildcard user/explore/check/support/*.c)
CHECK_SOURCES := user/explore/check/boundary.asm user/explore/coroutine.asm user/explore/check/whole.c
CHECK_SUPPORT_SOURCES := $(CHECK_REPLACEMENTS) \
    $(filter-out $(addprefix %/,$(notdir $(CHECK_REPLACEMENTS))),$(SUPPORT_SOURCES))
CHECK_OBJECTS := $(call objects,check,$(CHECK_SOURCES))
CHECK_SUPPORT_OBJECTS := $(call objects,check-support,$(CHECK_SUPPORT_SOURCES))

# Optimized whatever OPT says, as the search is nearly all of a check's time.
CHECK_FLAGS := $(LIBC_FLAGS) -O2 -fno-strict-aliasing -fno-stack-clash-protection \
    -mstringop-strategy=unrolled_loop -fno-tree-vectorize \
    -fno-jump-tables -fno-align-jumps -fno-align-loops
# user/explore/check/model/races.c says why these alone have hooks of their own for volatile.
CHECK_SUPPORT_FLAGS := $(PROGRAM_FLAGS) -O0 -fno-builtin -fsanitize=thread -Wno-tsan \
    --param=tsan-instrument-func-entry-exit=0 --param=tsan-distinguish-volatile=1

$(eval $(call flavour,check,$(CHECK_FLAGS),$(CHECK_OBJECTS)))
$(eval $(call flavour,check-support,$(CHECK_SUPPORT_FLAGS),$(CHECK_SUPPORT_OBJECTS)))

# One object, so that its inner names can be made local. user/explore/check/base.h says why, and why
# its variables have sections of their own.
$(BUILD)/objects/check/runtime.o: $(CHECK_OBJECTS) $(BUILD)/objects/check/list
$(BUILD)/objects/check/runtime.o $(BUILD)/objects/check-machine/runtime.o:
	$(call announce,LD,$@)
	$(Q)$(LD) -m elf_x86_64 -z noexecstack -r $(filter %.o,$^) -o $@
	$(Q)$(TOOLPREFIX)objcopy --localize-hidden --rename-section .data=check_data \
	    --rename-section .bss=check_bss $@

$(BUILD)/libcheck.a: $(BUILD)/objects/check/runtime.o
$(BUILD)/libcheck-support.a: $(CHECK_SUPPORT_OBJECTS) $(BUILD)/objects/check-support/list
$(BUILD)/libcheck.a $(BUILD)/libcheck-support.a $(BUILD)/libcheck-kernel.a:
	$(archive)

all: $(BUILD)/libcheck.a $(BUILD)/libcheck-support.a

# tools/mk/check-kernel.mk has the flags for these.
WITH_KERNEL_ONLY := $(addprefix user/explore/check/,kernel/% machine/% search/bounded.c)
CHECK_STAMPS := $(call stamps,$(filter-out $(CHECK_SOURCES) $(WITH_KERNEL_ONLY), \
    $(call find,user/explore/check,%.c)))
CHECK_TIDY := $(GUEST_TIDY) -ffreestanding $(USER_INCLUDES) -I. -Iuser
$(CHECK_STAMPS): TIDY_FLAGS := $(CHECK_TIDY)
lint-tidy: $(CHECK_STAMPS)

-include $(wildcard $(patsubst %.o,%.d,$(CHECK_OBJECTS) $(CHECK_SUPPORT_OBJECTS)))
