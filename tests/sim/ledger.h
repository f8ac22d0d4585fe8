/* Two records of an 8080 bus's writes: what the library queued, and what the module latched. */
#ifndef OLEDRIG_TESTS_LEDGER_H
#define OLEDRIG_TESTS_LEDGER_H

#include "harness/board.h"

enum { LEDGER_CAPACITY = 1 << 17 };

struct ledger_page {
	size_t count;
	uint16_t writes[LEDGER_CAPACITY]; /* the byte, with D/C# above it */
};

struct ledger {
	struct ledger_page queued, latched;
	/* What the FPGA sends by itself. It is struck from `latched` when VDD falls after it. */
	struct ledger_page power_down;
	struct oledrig_model_pins pins;
};

/* The context of both is a ledger. */
oledrig_observer ledger_note_queued;
sim_pin_listener ledger_note_pins;

/* How many latched writes are not the ones queued at their place. Stopping short is no error. */
size_t ledger_count_wrong(const struct ledger *ledger);

#endif
