SHORT_HOLD := $(BUILD)/tests/diagnose/short-hold.so

$(SHORT_HOLD): $(call objects,tests/diagnose/preload/short_hold.c)
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) -shared $^ -ldl -o $@

test: $(SHORT_HOLD)

.PHONY: fault-campaign
fault-campaign: all ## Run `oledrig test` on every simulated fault, and print the table (minutes)
	$(Q)$(PYTHON) tests/diagnose/fault_campaign.py $(BUILD)/oledrig $(CAMPAIGN_FLAGS)
