LINK_FAULTS ?= 2000

.PHONY: link-campaign
link-campaign: $(BUILD)/tests/sim/test_link_campaign ## Inject 12,000 seeded link faults
	$(Q)LINK_FAULTS=$(LINK_FAULTS) CK_TIMEOUT_MULTIPLIER=10 $<
