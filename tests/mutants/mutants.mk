# MUTANTS=WORD tries only the mutants that have the word in their heading.

.PHONY: mutants
mutants: formal ## Put each of a list of one-line bugs into the RTL, and see a test or proof catch it
	+$(Q)YOSYS=$(YOSYS) $(PYTHON) tests/mutants/run.py $(BUILD)/mutants --only '$(MUTANTS)' \
		--tests $(RTL_TESTS) --proofs $(PROOFS)
