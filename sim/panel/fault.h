/* Faults inside the part. Slowness lives with the timing, and dead pixels with the glass. */
#ifndef MODEL_FAULT_H
#define MODEL_FAULT_H

#include "base.h"

enum { MAX_RAM_FAULTS = 256 };

enum model_ram_fault_kind {
	RAM_STUCK_0,
	RAM_STUCK_1,
	RAM_NO_RISE,
	RAM_NO_FALL,
	RAM_COUPLE_INVERT,
	RAM_COUPLE_SET,
	RAM_COUPLE_CLEAR,
	RAM_ALIAS,
};

/* In the RAM's own order, so a fault stays in its place whatever the remap. */
struct model_ram_bit {
	uint16_t cell, mask;
};

struct model_ram_fault {
	enum model_ram_fault_kind kind;
	struct model_ram_bit at;
	struct model_ram_bit other; /* the victim, or the cell that is reached instead */
};

struct model_faults {
	double flip_probability;
	size_t ram_count;
	struct model_ram_fault ram[MAX_RAM_FAULTS];
};

/* The cell that an access to `cell` really reaches. */
unsigned model_decode_address(const struct oledrig_model *model, unsigned cell);
void model_store_faulty(struct oledrig_model *model, unsigned cell, uint16_t bits);
void model_apply_stuck_bits(struct oledrig_model *model);

/* What becomes of a byte on its way in or out, after bad timing or by a random flip. */
uint8_t model_disturb(struct oledrig_model *model, uint8_t byte);

#endif
