.PHONY: test-traces
test-traces: all ## Replay every trace on every bus that its module has
	$(Q)OLEDRIG_BUILD=$(BUILD) OLEDRIG_ALL_TRACES=1 $(PYTHON) -m pytest -q \
		tests/decode/test_replay.py -k replays_to_its_picture
