/* The pins of an FT245 in whole cycles, with pad delays, and endless buffers behind them. */
#ifndef OLEDRIG_TESTS_RTL_CHIP_H
#define OLEDRIG_TESTS_RTL_CHIP_H

#include <stddef.h>

#include "fpga/fpga.h"

enum { CHIP_BUFFER = 1 << 18 };

struct chip {
	/* Set by the test. */
	unsigned max_gap; /* each flag stays high for up to this many extra cycles, at random */
	bool tx_blocked;

	uint8_t to_fpga[CHIP_BUFFER], from_fpga[CHIP_BUFFER];
	size_t queued, taken, received;
	unsigned flushes;
	size_t flushed; /* `received` at the latest SIWU# pulse */

	struct fpga_outputs pins;
	uint64_t rd_at, wr_at, siwu_at, data_at; /* the latest changes */
	uint64_t rx_ready, tx_fell, tx_ready;
	uint32_t random;
};

void chip_inputs(const struct chip *chip, uint64_t edge, struct fpga_inputs *inputs);

/* Fails the test if the FPGA breaks the handshake. */
void chip_observe(struct chip *chip, uint64_t edge, const struct fpga_outputs *outputs);

/* A seeded sequence; the state may start at any value. */
uint32_t next_random(uint32_t *state);

#endif
