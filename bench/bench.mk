# The benchmarks. Their programs see the public header alone, and link the shared library.

TIME_CLIP := $(BUILD)/bench/time_clip

$(TIME_CLIP): $(call objects,bench/time_clip.c) $(LIB_SHARED)
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) $^ -Wl,-rpath,'$$ORIGIN/../lib' -o $@

.PHONY: bench figures
bench: all $(TIME_CLIP) ## Measure every speed and memory target, and draw the plots in build/bench
	$(Q)$(PYTHON) -B bench/run_benchmarks.py $(BUILD)

figures: bench ## Run make bench, and put its tables and plots in docs/figures.md
	cp -r $(BUILD)/bench/figures.md $(BUILD)/bench/pictures docs/

test: $(TIME_CLIP)
