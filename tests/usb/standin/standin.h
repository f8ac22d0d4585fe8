/*
 * A stand-in for libusb, to preload under the real libftdi1. Behind it is the simulated board, as
 * another program might leave it: in a bit-bang mode, with stale bytes in its chip, and with the
 * kernel's serial driver attached. Signals interrupt some of the waits.
 *
 * STANDIN_DEVICES  What is attached: SERIAL[+TRAIT...], separated by commas. The default is "RIG1".
 *                  Traits: ft232h, full-speed, uart, no-eeprom, denied, mute, busy, and dying (busy
 *                  for a moment).
 * STANDIN_EEPROM   A file that holds the EEPROM's 128 bytes, and keeps what is written to them.
 * STANDIN_ERRORS   N: noise on the cable spoils every Nth bulk transfer.
 * STANDIN_NO_USB   If set, libusb cannot start.
 * STANDIN_FPGA     "blank", or "version2" for a bitstream of a later protocol.
 * STANDIN_PANEL    The profile of the module in the socket.
 * STANDIN_FAULT    One fault spec. With link-cut:N the board is unplugged after N bytes.
 * STANDIN_OUTPUT   A folder that gets glass.pgm and report.json when libusb exits.
 */
#ifndef OLEDRIG_TESTS_STANDIN_H
#define OLEDRIG_TESTS_STANDIN_H

#include <libusb.h>

#include "harness/rig.h"

#define EXPORTED __attribute__((visibility("default")))

enum { STANDIN_UNCLAIMED = -1 };

struct libusb_device {
	char serial[32];
	bool is_ft232h, is_full_speed, has_no_eeprom, is_denied, is_mute;
	bool is_bit_banging, is_detached[2];
	unsigned claims_to_refuse;
	uint8_t address, eeprom[128];
};

struct libusb_device_handle {
	struct libusb_device *device;
	int interface; /* the one that is claimed */
};

/* What the program did, for the report. */
struct standin_record {
	unsigned drivers_detached;
	int open_handles, references, allocated_transfers;
	unsigned most_writes_in_flight;
	unsigned writes_with_no_read_pending;
	unsigned status_only_reads;
	unsigned spoilt_transfers;
	char claimed[32];
};

extern struct standin_record standin_record;

/* The rig's interface number: channel B of an FT2232H, or an FT232H's only one. */
static inline int standin_interface(const struct libusb_device *device)
{
	return device->is_ft232h ? 0 : 1;
}

/* Aborts with the message if the condition is false. */
void standin_require(bool condition, const char *message);

void standin_load_eeprom(struct libusb_device *device, bool is_uart);

bool standin_has_transfers(void);

/* Made at the first call. */
struct sim_board *standin_board(void);

/* Runs the board to edge `until`, or until it has news for the host. */
void standin_run(uint64_t until);

void standin_write_report(void);

#endif
