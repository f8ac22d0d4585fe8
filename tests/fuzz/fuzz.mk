# The sanitizers and the fuzzers. Each targets/fuzz_NAME.c is a libFuzzer program. They need all
# the code instrumented by clang, so a second make builds them in a folder of its own, and the
# sanitized tests share its objects.

CLANG ?= clang
CLANGXX ?= clang++
SANITIZED := $(BUILD)/sanitized
# The Verilated RTL tells the fuzzer which branches it took, and is spared the slower checks.
SANITIZED_SETTINGS = --no-print-directory BUILD=$(SANITIZED) CC=$(CLANG) CXX=$(CLANGXX) \
	SANITIZE=address,undefined CFLAGS='-O1 -gline-tables-only -fsanitize=fuzzer-no-link' \
	CXXFLAGS='-O2 -w -fsanitize-coverage=inline-8bit-counters,pc-table'

FUZZ_MAINS := $(wildcard tests/fuzz/targets/fuzz_*.c)
FUZZ_TARGETS ?= $(FUZZ_MAINS:tests/fuzz/targets/fuzz_%.c=%)
FUZZ_SECONDS ?= 600
FUZZ_RUNS_link := 2000
FUZZ_RUNS_picture := 5000
FUZZ_RUNS_profile := 2000
FUZZ_RUNS_records := 2000
FUZZ_RUNS_rtl := 300
FUZZ_RUNS_traffic := 2000
FUZZ_RUNS_words := 5000

FUZZ_SUPPORT := $(BUILD)/obj/tests/fuzz/libsupport.a
FUZZ_PACKAGES := $(CLI_PACKAGES) $(LIB_PACKAGES) libxml-2.0

$(BUILD)/obj/tests/fuzz/%.o: INCLUDES = $(TEST_INCLUDES) $(call package_cflags,libxml-2.0)
LINT_INCLUDES += $(call package_cflags,libxml-2.0)

$(FUZZ_SUPPORT): $(call objects,$(filter-out $(FUZZ_MAINS),$(call sources,tests/fuzz)) \
	sim/server/client.c)

# The support comes first, because it stands in for parts of the later archives.
$(BUILD)/fuzz_%: $(BUILD)/obj/tests/fuzz/targets/fuzz_%.o $(FUZZ_SUPPORT) $(CLI_ARCHIVE) \
		$(LIB_ARCHIVE) $(SIM_ARCHIVE) $(MODEL_ARCHIVE) $(FPGA_ARCHIVE)
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) -fsanitize=fuzzer $^ $(call package_libs,$(FUZZ_PACKAGES)) \
		$(CLI_LIBS) $(FPGA_LIBS) -o $@

.PHONY: fuzzers fuzz fuzz-brief test-sanitized test-c
fuzzers:
	$(Q)$(MAKE) $(SANITIZED_SETTINGS) $(FUZZ_TARGETS:%=$(SANITIZED)/fuzz_%)

fuzz: $(FUZZ_TARGETS:%=fuzz-long-%) ## Run each of FUZZ_TARGETS for FUZZ_SECONDS (600) of CPU time
fuzz-long-%: fuzzers
	$(Q)$(PYTHON) -B tests/fuzz/run.py $(SANITIZED)/fuzz_$* --seconds $(FUZZ_SECONDS)

fuzz-brief: $(FUZZ_TARGETS:%=fuzz-brief-%) ## Run each fuzzer on a few seeded inputs
fuzz-brief-%: fuzzers
	$(Q)$(PYTHON) -B tests/fuzz/run.py $(SANITIZED)/fuzz_$* --runs $(FUZZ_RUNS_$*)

# Two makes must not build the same objects at once.
test-sanitized: $(if $(filter fuzz%,$(MAKECMDGOALS)),fuzzers) ## Run the C tests under ASan and UBSan
	$(Q)$(MAKE) $(SANITIZED_SETTINGS) test-c

test-c: $(TEST_PROGRAMS) $(SIM_PLUGIN)
	$(Q)$(PYTHON) tests/run.py $(TEST_PROGRAMS)
