# Simulator plug-ins that hold the synthesised netlist in place of the RTL: sound/ as place and
# route takes it, and NAME/ after the Yosys script damage/NAME.ys.

NETLIST_DIR := $(BUILD)/netlist
NETLIST_DAMAGE := $(basename $(notdir $(wildcard tests/netlist/damage/*.ys)))
NETLIST_CELLS = $$(dirname "$$(command -v $(YOSYS))")/../share/yosys/ice40/cells_sim.v
NETLIST_VERILATE := --cc -O3 --x-assign fast --x-initial fast --no-timing --output-split 0 \
	-Wno-lint -Wno-style -Wno-TIMESCALEMOD -Wno-UNOPTFLAT -DNO_ICE40_DEFAULT_ASSIGNMENTS \
	--output-split-cfuncs 500 --prefix Vnetlist --top-module netlist_top
NETLIST_CXXFLAGS = -Isim -I$(@D) $(FPGA_CXXFLAGS) -g0
NETLIST_CHECK = OLEDRIG_BUILD=$(BUILD) $(PYTHON) -m pytest -q -p no:cacheprovider \
	tests/netlist/check_netlist.py

.SECONDEXPANSION:
$(NETLIST_DIR)/%/expanded.v: $(RTL_NETLIST) $(addprefix sim/netlist/,expand.ys lut.v pll.v) \
		$$(wildcard tests/netlist/damage/$$*.ys)
	$(call announce,GEN)
	$(Q)$(YOSYS) -q -w tri-state -p 'read_json $<' \
		$(if $(filter-out sound,$*),-p 'script tests/netlist/damage/$*.ys') \
		-p 'script sim/netlist/expand.ys; write_verilog -noattr $@'

$(NETLIST_DIR)/%/model.inc: $(NETLIST_DIR)/%/expanded.v sim/netlist/netlist_top.v
	$(call announce,GEN)
	$(Q)rm -f $(@D)/Vnetlist*
	$(Q)$(VERILATOR) $(NETLIST_VERILATE) --Mdir $(@D) $^ -v $(NETLIST_CELLS)
	$(Q)cd $(@D) && printf '#include "%s"\n' Vnetlist*.cpp | grep -v __Slow >$(@F)

$(NETLIST_DIR)/%/fpga.o: sim/netlist/fpga.cpp sim/fpga/fpga.h $(NETLIST_DIR)/%/model.inc
	$(call announce,CXX)
	$(Q)$(CXX) $(NETLIST_CXXFLAGS) -Og -c $< -o $@

# This half of the model runs only once.
$(NETLIST_DIR)/%/start.o: $(NETLIST_DIR)/%/model.inc
	$(call announce,CXX)
	$(Q)cat $(@D)/Vnetlist*__Slow.cpp | $(CXX) $(NETLIST_CXXFLAGS) -O0 -x c++ -c - -o $@

$(NETLIST_DIR)/%/sim.so: $(NETLIST_DIR)/%/fpga.o $(NETLIST_DIR)/%/start.o $(SIM_OBJECTS) \
		$(MODEL_ARCHIVE) $(FPGA_DIR)/verilated.o $(FPGA_DIR)/verilated_threads.o \
		sim/plugin/exports.map
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) -shared -Wl,--version-script=$(filter %.map,$^) \
		$(filter-out %.map,$^) $(FPGA_LIBS) -ldl -lm -o $@

.PHONY: netlist netlist-damaged
netlist: all $(NETLIST_DIR)/sound/sim.so ## Show and read back pictures through the synthesised netlist
	$(Q)$(NETLIST_CHECK) -k 'not damage'

netlist-damaged: all $(NETLIST_DAMAGE:%=$(NETLIST_DIR)/%/sim.so) ## Show that damage to the netlist fails that check (minutes)
	$(Q)$(NETLIST_CHECK) -k damage
