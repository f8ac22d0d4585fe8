/* One pass over a VCD: its signals are matched to pins, and its changes played into a model. */
#ifndef OLEDRIG_CLI_CAPTURE_DECODER_H
#define OLEDRIG_CLI_CAPTURE_DECODER_H

#include "capture.h"
#include "trace/trace.h"
#include "wires.h"

/* Start from a zeroed one, and end with decoder_free(). It is too large for a small stack. */
struct decoder {
	/* The caller's to fill in. */
	struct pinmap map;
	struct oledrig_model_config config; /* glass, seed and resolution */
	bool resolution_given;		    /* else the file's own is taken, if it has one */
	bool sa0;			    /* its level, if the capture lacks it */

	struct vcd *vcd;
	struct oledrig_model *model;
	struct capture capture;
	struct wires wires; /* unused until wires_start() */
};

/* Reads the header, finds the pins and makes the model. The stream stays the caller's. */
bool decoder_start(struct decoder *decoder, FILE *stream, const char *name,
		   struct problem *problem);

/* Gives the model what was sent to the module before the capture began. */
void decoder_prime(struct decoder *decoder, const struct trace *trace);

/* Reads the rest. A failure sets the problem that decoder_start() was given. */
bool decoder_run(struct decoder *decoder);

void decoder_free(struct decoder *decoder);

#endif
