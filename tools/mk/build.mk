# The rules that make files. Sources are found by their folder, so a new one needs no edit here.

# $(call find,FOLDERS,PATTERNS): the matching files at any depth.
find = $(sort $(foreach entry,$(wildcard $(addsuffix /*,$(1))), \
    $(filter $(2),$(entry)) $(call find,$(entry),$(2))))
# $(call objects,FLAVOUR,SOURCES)
objects = $(patsubst %,$(BUILD)/objects/$(1)/%.o,$(2))
quote = '$(subst ','\'',$(1))'

KERNEL_SOURCES := $(call find,boot arch/x86_64 kernel,%.c %.asm) $(sort $(wildcard lib/*.c))
KERNEL_TEST_SOURCES := $(call find,tests/kernel,%.c %.asm)
LIBC_SOURCES := $(call find,user/libc,%.c %.asm) $(sort $(wildcard lib/*.c))
SUPPORT_SOURCES := $(sort $(wildcard user/locks/*.c user/sync/*.c user/lessons/*/*.c user/bin/*/*.c))
PROGRAM_SOURCES := $(sort $(wildcard user/bin/*.c user/lessons/*.c))

KERNEL_OBJECTS := $(call objects,kernel,$(KERNEL_SOURCES))
KERNEL_TEST_OBJECTS := $(call objects,kernel-test,$(KERNEL_SOURCES) $(KERNEL_TEST_SOURCES))
KERNEL_DEBUG_OBJECTS := $(call objects,kernel-debug,$(KERNEL_SOURCES))
LIBC_OBJECTS := $(call objects,libc,$(LIBC_SOURCES))
SUPPORT_OBJECTS := $(call objects,programs,$(SUPPORT_SOURCES))
PROGRAM_OBJECTS := $(call objects,programs,$(PROGRAM_SOURCES))
PROGRAMS := $(addprefix $(BUILD)/programs/,$(basename $(notdir $(PROGRAM_SOURCES))))

# V=1 shows the commands in place of the short lines.
ifeq ($(V),1)
announce = @mkdir -p $(@D)
else
Q := @
announce = @mkdir -p $(@D) && printf '  %-5s %s\n' $(1) $(2)
endif

.DELETE_ON_ERROR:
.PHONY: FORCE

# $(call record,WORDS) writes one word a line, but only if that changes the file. What depends on
# the file is thus rebuilt when a flag changes or a source goes away.
record = @text=$$(printf '%s\n' $(1)); [ -f $@ ] && [ "$$text" = "$$(cat $@)" ] || \
    { mkdir -p $(@D) && printf '%s\n' "$$text" >$@.new && mv $@.new $@; }

# Debug information names files from the root, so that it stays true when the tree moves.
C_SURROUNDINGS = -isystem "$(COMPILER_HEADERS)" -fdebug-prefix-map="$$PWD"=.

# $(call flavour,NAME,C FLAGS,OBJECTS): one way to compile.
define flavour
FLAGS_$(1) := $(2)

$(BUILD)/objects/$(1)/flags: FORCE
	$$(call record,$$(call quote,$(CC) $(COMPILER_VERSION) $(2) $(NASM_FLAGS)))

$(BUILD)/objects/$(1)/list: FORCE
	$$(call record,$(3) $(KERNEL_LINK_FLAGS))

$(BUILD)/objects/$(1)/%.c.o: %.c $(BUILD)/objects/$(1)/flags
	$$(call announce,CC,$$<)
	$(Q)$(CC) $(2) $$(C_SURROUNDINGS) -MMD -MP -c $$< -o $$@

# Some versions of NASM leave included files out of -MD, so the list takes a pass of its own.
$(BUILD)/objects/$(1)/%.asm.o: %.asm $(BUILD)/objects/$(1)/flags
	$$(call announce,NASM,$$<)
	$(Q)$(NASM) $(NASM_FLAGS) $(filter -D%,$(2)) $$< -o $$@
	@$(NASM) $(NASM_FLAGS) $(filter -D%,$(2)) -M -MP -MT $$@ $$< >$$(@:.o=.d)
endef

CHECKING_FLAG := -DCHECKING=$(if $(filter 1,$(CHECK)),1,0)

$(eval $(call flavour,kernel,$(KERNEL_FLAGS) $(CHECKING_FLAG),$(KERNEL_OBJECTS)))
$(eval $(call flavour,kernel-test,$(KERNEL_FLAGS) -DCHECKING=1,$(KERNEL_TEST_OBJECTS)))
$(eval $(call flavour,kernel-debug,$(KERNEL_FLAGS) -O0 $(CHECKING_FLAG),$(KERNEL_DEBUG_OBJECTS)))
$(eval $(call flavour,libc,$(LIBC_FLAGS),$(LIBC_OBJECTS)))
$(eval $(call flavour,programs,$(PROGRAM_FLAGS),$(SUPPORT_OBJECTS)))

# Under QEMU a call costs as much as a dozen instructions, and a futex's wait and wake make some
# fifty. So kernel.elf has the files on that path compiled once more, as one, for gcc to inline.
JOINED_SOURCES := $(if $(filter -O0,$(OPT)),,$(filter $(KERNEL_SOURCES), \
    $(patsubst %,arch/x86_64/%.c,clock context paging tlb) \
    $(patsubst %,kernel/core/%.c,irq sched spinlock timer waitqueue) \
    $(patsubst %,kernel/%.c,mm/space observe/deadlock proc/futex syscall/sys_futex)))
JOINED_PARTS := $(call objects,kernel,$(JOINED_SOURCES))
JOINED := $(if $(JOINED_PARTS),$(BUILD)/objects/kernel/joined.o)

# Each part has compiled alone, so only a static name that two of them use can go wrong here. Two
# variables of one name would become one, and only -Wc++-compat mentions that.
$(JOINED): $(JOINED_PARTS)
	$(call announce,CC,$@)
	$(Q)printf '#include "%s"\n' $(JOINED_SOURCES) | LC_ALL=C $(CC) $(FLAGS_kernel) \
	    $(C_SURROUNDINGS) -finline-limit=600 --param=inline-unit-growth=1000 -Wno-error \
	    -Wc++-compat -c -x c - -o $@ 2>$@.log && ! grep -q 'duplicate declaration' $@.log || \
	    { echo "note: two files use one static name, so the kernel will be a little slower;" \
	        "see $@.log" >&2; $(LD) -m elf_x86_64 -z noexecstack -r $^ -o $@; }

# Finished files appear by renaming, as another `interlock run` may be reading the old ones.

$(BUILD)/kernel.elf: $(filter-out $(JOINED_PARTS),$(KERNEL_OBJECTS)) $(JOINED) \
    $(BUILD)/objects/kernel/list
$(BUILD)/kernel-test.elf: $(KERNEL_TEST_OBJECTS) $(BUILD)/objects/kernel-test/list
$(BUILD)/kernel-debug.elf: $(KERNEL_DEBUG_OBJECTS) $(BUILD)/objects/kernel-debug/list
$(BUILD)/kernel.elf $(BUILD)/kernel-test.elf $(BUILD)/kernel-debug.elf $(BUILD)/solo.elf: linker.ld
	$(call announce,LD,$@)
	$(Q)$(LD) $(KERNEL_LINK_FLAGS) -T linker.ld $(filter %.o,$^) -o $@.new
	$(Q)"$(call grub_tool,file)" --is-x86-multiboot2 $@.new || { \
	    echo "$@: grub-file is missing (run tools/setup), or found no Multiboot2 header" \
	        "in the first 32 KiB (see linker.ld)" >&2; exit 1; }
	@mv $@.new $@

define archive
$(call announce,AR,$@)
@rm -f $@.new
$(Q)$(AR) qc $@.new $(filter %.o,$^) && $(AR) s $@.new
@mv $@.new $@
endef

$(BUILD)/libc.a: $(LIBC_OBJECTS) $(BUILD)/objects/libc/list
$(BUILD)/libsupport.a: $(SUPPORT_OBJECTS) $(BUILD)/objects/programs/list
$(BUILD)/libc.a $(BUILD)/libsupport.a:
	$(archive)

# For tools/interlocklib/overlay.py, which links a student's files with the rest of the kernel.
KERNEL_PARTS := $(patsubst %,$(BUILD)/parts/%.tar,kernel kernel-debug)
$(BUILD)/parts/kernel.tar: $(KERNEL_OBJECTS) $(BUILD)/objects/kernel/list
$(BUILD)/parts/kernel-debug.tar: $(KERNEL_DEBUG_OBJECTS) $(BUILD)/objects/kernel-debug/list
$(KERNEL_PARTS) $(BUILD)/parts/check-hooked.tar:
	$(call announce,TAR,$@)
	$(Q)cd $(BUILD)/objects && tar -cf ../parts/$(@F).new $(subst $(BUILD:./%=%)/objects/,,$(filter %.o,$^))
	@mv $@.new $@

ARCHIVES := $(BUILD)/libsupport.a $(BUILD)/libc.a

$(foreach source,$(PROGRAM_SOURCES),$(eval \
    $(BUILD)/programs/$(basename $(notdir $(source))): $(call objects,programs,$(source))))
$(PROGRAMS): $(ARCHIVES) user/linker.ld
	$(call announce,LD,$@)
	$(Q)$(LD) $(LINK_FLAGS) -T user/linker.ld -u _start $(filter %.o,$^) \
	    --start-group $(ARCHIVES) "$(LIBGCC)" --end-group -o $@.new
	@mv $@.new $@

IMAGE_TOOL := tools/make-image tools/interlocklib/grub.py tools/interlocklib/elf.py

$(BUILD)/loader/core.img: $(IMAGE_TOOL)
	$(call announce,GRUB,$@)
	$(Q)tools/make-image loader $(@D)

$(BUILD)/programs.list: FORCE
	$(call record,$(PROGRAMS))

$(BUILD)/interlock.iso: $(BUILD)/kernel.elf $(PROGRAMS) $(BUILD)/programs.list boot/grub.cfg \
    $(IMAGE_TOOL) $(BUILD)/settings
	$(call announce,ISO,$@)
	$(Q)tools/make-image iso $@ $(BUILD)/kernel.elf $(PROGRAMS)

# What the `interlock` command needs to know to compile a student's file in the same way.
$(BUILD)/settings: FORCE
	$(call record,$(foreach name,CHOICES OPT CHECK WERROR TOOLPREFIX USER_FLAGS LINK_FLAGS \
	    FLAGS_kernel FLAGS_kernel-debug FLAGS_check-hooked KERNEL_LINK_FLAGS HOOKED_LINK_FLAGS \
	    HOOKED_EXPORTS CC COMPILER_HEADERS LIBGCC,$(call quote,$(name)=$($(name)))))

-include $(wildcard $(patsubst %.o,%.d,$(KERNEL_OBJECTS) $(KERNEL_TEST_OBJECTS) $(LIBC_OBJECTS) \
    $(KERNEL_DEBUG_OBJECTS) $(SUPPORT_OBJECTS) $(PROGRAM_OBJECTS)))
