# The stand-in for libusb, which the tests preload under the real libftdi1.

USB_STANDIN := $(BUILD)/tests/usb/libusb-standin.so

$(USB_STANDIN): $(call objects,$(call sources,tests/usb/standin)) $(SIM_ARCHIVE) $(MODEL_ARCHIVE) \
		$(FPGA_ARCHIVE) $(LIB_SHARED) tests/usb/standin/exports.map
	$(call announce,LD)
	$(Q)$(CC) $(ALL_LDFLAGS) -shared -Wl,--version-script=$(filter %.map,$^) \
		$(filter-out %.map,$^) $(FPGA_LIBS) $(call package_libs,zlib) -lm \
		-Wl,-rpath,'$$ORIGIN/../../lib' -o $@

test: $(USB_STANDIN)
