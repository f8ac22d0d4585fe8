/*
 * The whole state of one model. A byte passes through the folders in this order:
 *
 *   bus/    pins -> bytes, measuring each interval on the way
 *   chip/   bytes -> registers and RAM -> pads -> glass
 *   check/  limits, power rules, findings and the listing
 *
 * Every function that other files see starts with model_, as the archive is linked beside others.
 */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "bus/bus.h"
#include "check/findings.h"
#include "check/listing.h"
#include "check/power.h"
#include "check/timing.h"
#include "chip/chip.h"
#include "chip/glass.h"
#include "fault.h"
#include "oledrig_model.h"

struct oledrig_model {
	uint64_t now_ps;
	uint64_t random_state;
	struct oledrig_model_config config;
	const struct model_controller *controller;

	struct model_bus bus;
	struct model_timing timing;
	struct model_power power;
	struct model_parser parser;
	struct model_registers registers;
	struct model_faults faults;
	struct model_listing listing;
	struct model_ram ram;
	struct model_glass glass;
	struct model_findings findings;
};

/* Sets this thread's error message, and returns `status`. */
int model_fail(int status, const char *format, ...) MODEL_PRINTF(2);

/* SplitMix64, which gives unrelated streams even for neighbouring seeds. */
static inline uint64_t model_random(struct oledrig_model *model)
{
	uint64_t mixed = model->random_state += 0x9e3779b97f4a7c15;

	mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
	mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
	return mixed ^ mixed >> 31;
}

/* Any byte but this one, so that luck never hides a mistake. */
static inline uint8_t model_garble(struct oledrig_model *model, uint8_t byte)
{
	return byte ^ (1 + model_random(model) % 255);
}

#endif
