TEST_PACKAGES += zlib

RTL_TESTS := $(basename $(notdir $(wildcard tests/rtl/test_*.c)))
COVERAGE_DIR := $(BUILD)/coverage
COVERAGE_FLOOR := 95

# The same tests round another build of the RTL, in an FPGA_DIR of its own.
$(FPGA_DIR)/test_%: $(BUILD)/obj/tests/rtl/test_%.o $(call test_helpers,rtl) $(TEST_SUPPORT) \
		$(FPGA_OBJECTS)
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) $^ $(call package_libs,check zlib) $(FPGA_LIBS) -o $@

.PHONY: coverage
coverage: ## Measure the RTL tests' line coverage of rtl/; fails below 95%
	$(Q)$(MAKE) --no-print-directory FPGA_DIR=$(COVERAGE_DIR) VERILATOR_FLAGS=--coverage-line \
		CXXFLAGS='-O1 -DVM_COVERAGE -DCOVERAGE_DIR=\"$(COVERAGE_DIR)/runs\"' \
		$(RTL_TESTS:%=$(COVERAGE_DIR)/%)
	$(Q)rm -rf $(COVERAGE_DIR)/runs && mkdir $(COVERAGE_DIR)/runs
	$(Q)$(foreach test,$(RTL_TESTS),$(COVERAGE_DIR)/$(test) &&) true
	$(Q)verilator_coverage --write-info $(COVERAGE_DIR)/rtl.info $(COVERAGE_DIR)/runs/*.dat
	$(Q)rm -r $(COVERAGE_DIR)/runs
	$(Q)awk -v floor=$(COVERAGE_FLOOR) -f tests/rtl/coverage.awk $(COVERAGE_DIR)/rtl.info
