# The Verilated RTL behind sim/fpga/fpga.h. Verilator is asked for nothing until a recipe runs.

FPGA_ARCHIVE := $(BUILD)/obj/libfpga.a
FPGA_LIBS := -lstdc++ -lpthread -latomic
TEST_ARCHIVES += $(FPGA_ARCHIVE)
TEST_LIBS += $(FPGA_LIBS)

FPGA_DIR := $(BUILD)/obj/verilated
FPGA_RUNTIME := verilated verilated_threads $(if $(findstring --coverage,$(VERILATOR_FLAGS)),verilated_cov)
FPGA_OBJECTS := $(patsubst %,$(FPGA_DIR)/%.o,fpga $(FPGA_RUNTIME))
FPGA_SOURCES := sim/fpga/fpga.vlt sim/fpga/fpga_top.v $(RTL_CORE)
VERILATOR_INCLUDE = $$($(VERILATOR) --getenv VERILATOR_ROOT)/include
# VERILATOR_FLAGS adds to these; give it an FPGA_DIR of its own.
FPGA_VERILATE := --cc -O3 --x-assign fast --x-initial fast --noassert --inline-mult 0 \
	--output-split 0 --prefix Vfpga --top-module fpga_top -Irtl
FPGA_CXXFLAGS = -std=c++17 -fPIC -fvisibility=hidden -I$(FPGA_DIR) -isystem $(VERILATOR_INCLUDE) \
	-isystem $(VERILATOR_INCLUDE)/vltstd $(CPPFLAGS) $(CXXFLAGS)

# The names of Verilator's files vary, so one file includes them all.
$(FPGA_DIR)/model.inc: $(FPGA_SOURCES) $(RTL_HEADERS)
	$(call announce,GEN)
	$(Q)rm -f $(@D)/Vfpga*
	$(Q)$(VERILATOR) $(FPGA_VERILATE) $(VERILATOR_FLAGS) --Mdir $(@D) $(FPGA_SOURCES)
	$(Q)cd $(@D) && printf '#include "%s"\n' Vfpga*.cpp >$(@F)

$(FPGA_DIR)/fpga.o: sim/fpga/fpga.cpp sim/fpga/fpga.h $(FPGA_DIR)/model.inc
	$(call announce,CXX)
	$(Q)$(CXX) $(FPGA_CXXFLAGS) -c $< -o $@

# Verilator's runtime is idle while the model runs, so it is not worth optimising.
$(FPGA_RUNTIME:%=$(FPGA_DIR)/%.o): $(FPGA_DIR)/%.o: | $(FPGA_DIR)/model.inc
	$(call announce,CXX)
	$(Q)$(CXX) $(FPGA_CXXFLAGS) -O0 -g0 -c $(VERILATOR_INCLUDE)/$*.cpp -o $@

$(FPGA_ARCHIVE): $(FPGA_OBJECTS)
