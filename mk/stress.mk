# The checks that take too long for `make test`.

.PHONY: stress mutants lessons bench corpus

stress:
	@tools/setup test
	@$(MAKE) all $(BUILD)/kernel-test.elf
	@"$$(tools/setup --python)" tests/stress.py $(if $(SEED),--seed $(SEED)) \
	    $(if $(SCALE),--scale $(SCALE)) $(PARTS)

mutants:
	@tools/setup test
	@"$$(tools/setup --python)" tests/mutants.py $(ONLY)

lessons:
	@tools/setup test
	@$(MAKE) all
	@"$$(tools/setup --python)" tests/repeat_lessons.py $(ONLY)

corpus:
	@tools/setup test
	@$(MAKE) all
	@"$$(tools/setup --python)" tests/corpus.py $(ONLY)

bench:
	@tools/setup test
	@$(MAKE) all
	@PYTHONPATH=tools python3 -m interlocklib.bench $(BENCH)
