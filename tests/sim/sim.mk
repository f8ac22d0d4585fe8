# For each of six rows. A hundred programs take in all five modules.
LINK_FAULTS ?= 2000
LINK_PROGRAMS ?= 100

.PHONY: link-campaign
link-campaign: $(BUILD)/tests/sim/test_link_campaign ## Inject 12,000 or more seeded link faults
	$(Q)LINK_FAULTS=$(LINK_FAULTS) LINK_PROGRAMS=$(LINK_PROGRAMS) CK_TIMEOUT_MULTIPLIER=10 $<
