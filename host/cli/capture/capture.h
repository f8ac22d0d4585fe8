/* Plays a capture's samples into a panel model, filling in what the capture leaves out. */
#ifndef OLEDRIG_CLI_CAPTURE_H
#define OLEDRIG_CLI_CAPTURE_H

#include "oledrig_model.h"
#include "pinmap.h"

/* The sets are masks of lanes. */
struct capture {
	struct oledrig_model *model;
	const struct pinmap *map;
	uint32_t present;   /* given by a signal or by --map */
	uint32_t stand_ins; /* levels of the lanes that have no signal */
	bool has_power;	    /* both supplies are present */
	bool is_sampled;    /* by an analyser, and not a simulation */
	bool asleep;	    /* every pin has been low so far, and no RES# says why */

	uint64_t samples;
	uint64_t gaps, first_gap_ps;
	uint32_t first_levels, levels;
	bool found_powered, found_powering_up;
	uint32_t changed; /* at any time */
};

/*
 * Works out what must be assumed, and notes that in `config`. The caller then makes the model, and
 * sets capture->model.
 */
void capture_plan(struct capture *capture, const struct pinmap *map, bool sa0,
		  struct oledrig_model_config *config);

/* A vcd_sample_handler, whose context is the capture. */
void capture_sample(void *context, const struct vcd_sample *sample);

/* Whether the supplies are switched, and the data lines never are. */
bool capture_is_only_power(const struct capture *capture);

/* Whether a supply is off at the end, or RES# is low. */
bool capture_ends_powered_down(const struct capture *capture);

typedef void capture_assumption_handler(void *context, const char *text);

/* After the last sample: says each thing that was assumed, in a sentence. */
void capture_assumptions(const struct capture *capture, capture_assumption_handler *handler,
			 void *context);

#endif
