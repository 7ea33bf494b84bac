# The checks that take too long for `make test`.

.PHONY: stress mutants verify verify-bugs labs lessons bench corpus agreement hosts

# $(call long_run,NAME): the command that runs tests/long/NAME.py.
long_run = PYTHONPATH=tools:tests$${PYTHONPATH:+:$$PYTHONPATH} \
    "$$(tools/setup --python)" -m long.$(1)

stress:
	@tools/setup test
	@$(MAKE) all $(BUILD)/kernel-test.elf
	@$(call long_run,stress) $(if $(SEED),--seed $(SEED)) \
	    $(if $(SCALE),--scale $(SCALE)) $(PARTS)

mutants:
	@tools/setup test
	@$(call long_run,mutants) $(ONLY)

verify:
	@$(call long_run,verify) $(if $(ROUNDS),--rounds $(ROUNDS)) $(ONLY)

verify-bugs:
	@$(call long_run,kernel_bugs) $(ONLY)

labs:
	@tools/setup test
	@$(MAKE) all
	@$(call long_run,labs) $(ONLY)

lessons:
	@tools/setup test
	@$(MAKE) all
	@$(call long_run,repeat_lessons) $(ONLY)

corpus:
	@tools/setup test
	@$(MAKE) all
	@$(call long_run,corpus) $(ONLY)

SEEDS = 0 199

agreement:
	@tools/setup test
	@$(MAKE) all
	@$(call long_run,agreement) $(SEEDS)
	@$(call long_run,interleavings) $(SEEDS)

bench:
	@tools/setup test
	@$(MAKE) all
	@PYTHONPATH=tools python3 -m interlocklib.bench $(BENCH)

# These names are common ones, so only the command line may set them.
FORM = checkout
SUITE = trixie
ARCH =
MIRROR =
COMMANDS =

# A line break cannot stand in a recipe, so the commands come through the environment.
hosts: export TYPED_COMMANDS = $(value COMMANDS)
hosts:
	@tools/setup hosts $(filter deb image,$(FORM)) $(if $(ARCH),emulation)
	$(if $(filter deb,$(FORM)),@$(MAKE) deb)
	@$(foreach name,FORM SUITE ARCH MIRROR TESTS,$(name)=$(call quote,$(value $(name)))) \
	    COMMANDS="$$TYPED_COMMANDS" tools/hosts
