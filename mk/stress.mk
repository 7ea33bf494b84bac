# `make stress`: the long form of tests/test_isolation.py and tests/test_boards.py.

.PHONY: stress

stress:
	@tools/setup test
	@$(MAKE) all $(BUILD)/kernel-test.elf
	@"$$(tools/setup --python)" tests/stress.py $(if $(SEED),--seed $(SEED)) \
	    $(if $(SCALE),--scale $(SCALE)) $(PARTS)
