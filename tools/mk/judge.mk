# The guest's half of `interlock judge`: an archive that each lock is linked with, and the program
# that runs many such searches in one boot.

JUDGE_BATCH_SOURCE := user/explore/judge/batch.c
JUDGE_SOURCES := user/explore/coroutine.asm \
    $(filter-out $(JUDGE_BATCH_SOURCE),$(call find,user/explore/judge,%.c %.asm))
JUDGE_OBJECTS := $(call objects,judge,$(JUDGE_SOURCES))
JUDGE_BATCH_OBJECT := $(call objects,judge,$(JUDGE_BATCH_SOURCE))

# Optimized whatever OPT says, as the search is nearly all of the judge's time. A call is dear under
# TCG, so short loops must not become calls of memcpy.
JUDGE_FLAGS := $(PROGRAM_FLAGS) -O2 -fno-tree-loop-distribute-patterns -fno-strict-aliasing

$(eval $(call flavour,judge,$(JUDGE_FLAGS),$(JUDGE_OBJECTS)))

$(BUILD)/libjudge.a: $(JUDGE_OBJECTS) $(BUILD)/objects/judge/list
	$(archive)

$(BUILD)/judge-batch.elf: $(JUDGE_BATCH_OBJECT) $(BUILD)/libc.a user/linker.ld
	$(call announce,LD,$@)
	$(Q)$(LD) $(LINK_FLAGS) -T user/linker.ld $< $(BUILD)/libc.a "$(LIBGCC)" -o $@.new
	@mv $@.new $@

all: $(BUILD)/libjudge.a $(BUILD)/judge-batch.elf

JUDGE_STAMPS := $(call stamps,$(JUDGE_SOURCES) $(JUDGE_BATCH_SOURCE))
$(JUDGE_STAMPS): TIDY_FLAGS := $(GUEST_TIDY) -fno-builtin $(USER_INCLUDES)
lint-tidy: $(JUDGE_STAMPS)

-include $(wildcard $(patsubst %.o,%.d,$(JUDGE_OBJECTS) $(JUDGE_BATCH_OBJECT)))
