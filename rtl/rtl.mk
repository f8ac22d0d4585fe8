# The gateware: synthesis, place and route, flashing and lint.

YOSYS ?= yosys
NEXTPNR ?= nextpnr-ice40
ICEPACK ?= icepack
SEED ?= 1
SEEDS ?= 1 2 3 4 5

RTL_CORE := $(wildcard rtl/*.v)
RTL_HEADERS := $(wildcard rtl/*.vh)
RTL_BOARD := $(wildcard rtl/ice40/*.v)
RTL_PINS := constraints/icebreaker.pcf
RTL_DIR := $(BUILD)/rtl
RTL_NETLIST := $(RTL_DIR)/icebreaker.json
BITSTREAM := $(BUILD)/oledrig-icebreaker.bin

# The way into a global buffer is too slow for an enable or a reset, so only the clock gets one.
PNR_FLAGS := --up5k --package sg48 --freq 60 --no-promote-globals --timing-allow-fail \
	--placer-heap-timingweight 25
# What the FT245's read access time leaves for the way to its pads; see docs/fpga.md.
PAD_BUDGET_NS := 10.9

$(RTL_NETLIST): $(RTL_CORE) $(RTL_BOARD) $(RTL_HEADERS) rtl/ice40/synth.ys
	$(call announce,SYNTH)
	$(Q)$(YOSYS) -q -l $(@:.json=.log) \
		-p 'read_verilog -Irtl $(RTL_CORE) $(RTL_BOARD); script rtl/ice40/synth.ys; write_json $@'

$(RTL_DIR)/seed%.asc: $(RTL_NETLIST) $(RTL_PINS)
	$(call announce,PNR)
	$(Q)$(NEXTPNR) -q -l $(@:.asc=.log) $(PNR_FLAGS) --seed $* --json $< --pcf $(RTL_PINS) --asc $@

.PHONY: bitstream flash seeds lint-rtl
bitstream: $(RTL_DIR)/seed$(SEED).asc ## Build the iCEBreaker's bitstream; fails unless 60 MHz is met
	$(Q)rm -f $(BITSTREAM)
	$(Q)awk -v may_fail=0 -v pad_budget_ns=$(PAD_BUDGET_NS) -f rtl/ice40/summary.awk $(<:.asc=.log)
	$(Q)$(ICEPACK) $< $(BITSTREAM)
	@echo "Wrote $(BITSTREAM)"

flash: bitstream ## Write the bitstream to the iCEBreaker's flash
	$(Q)if command -v openFPGALoader >/dev/null; then openFPGALoader -b ice40_generic $(BITSTREAM); \
	elif command -v iceprog >/dev/null; then iceprog $(BITSTREAM); \
	else echo "flashing needs openFPGALoader or iceprog: run make setup" >&2; exit 1; fi

seeds: $(SEEDS:%=$(RTL_DIR)/seed%.asc) ## Place and route with five seeds; at most one may miss 60 MHz
	$(Q)awk -v may_fail=1 -f rtl/ice40/summary.awk $(^:.asc=.log)

lint-rtl: ## Lint the Verilog
	$(Q)$(VERILATOR) --lint-only -Wall -Irtl --top-module icebreaker $(RTL_CORE) $(RTL_BOARD) \
		tests/rtl/ice40_cells.v
	$(Q)$(VERILATOR) --lint-only -Wall -Irtl --top-module fpga_top $(RTL_CORE) sim/fpga/fpga_top.v
