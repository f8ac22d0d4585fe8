/*
 * Reads a Value Change Dump (IEEE 1364) in fixed memory. It knows nothing of panels: the caller
 * sees each variable go by, ties the bits that it wants to the lanes of a 32-bit word, and is then
 * given that word each time it changes.
 */
#ifndef OLEDRIG_CLI_CAPTURE_VCD_H
#define OLEDRIG_CLI_CAPTURE_VCD_H

#include "tokens.h"

#define VCD_ID_SIZE 64
#define VCD_PATH_SIZE 1024
#define VCD_LANES 32
#define VCD_TAPPABLE_BITS 64 /* the rightmost of a vector */

/* A wire, register or vector; reals, strings, events and parameters are not passed on. */
struct vcd_variable {
	const char *id;
	const char *path; /* scopes and name, parted by dots, without the range */
	const char *name; /* the end of `path` */
	unsigned depth;	  /* how many scopes it lies in */
	unsigned width;
	bool has_range;
	long left, right; /* [left:right] as declared, else [width-1:0] */
};

/* A lane that is 0 or 1 is known. In an unknown one, a level of 1 means z, and 0 means x. */
struct vcd_word {
	uint32_t levels, unknown;
};

struct vcd_sample {
	uint64_t time_ps;
	struct vcd_word word;
	bool after_gap; /* nothing was seen just before: the start, or the end of a $dumpoff */
};

/* The bits of one variable that are tied to lanes. */
struct vcd_tap {
	char id[VCD_ID_SIZE];
	unsigned width;
	uint32_t lanes;
	unsigned count;
	struct {
		uint8_t bit, lane;
	} ties[VCD_LANES];
};

struct vcd {
	struct tokens tokens;
	uint64_t tick_fs;	   /* $timescale */
	uint64_t sample_period_ps; /* from sigrok's header; 0 if it gives none */
	uint64_t end_ps;	   /* the latest time */

	uint8_t *slots; /* by identifier: undeclared, ignored, or which tap */
	struct vcd_tap taps[VCD_LANES];
	unsigned tap_count;
};

/* A problem is given as "NAME:LINE: what". NULL if there is no memory. */
struct vcd *vcd_new(FILE *stream, const char *name, struct problem *problem);

/* Leaves the stream open. NULL is allowed. */
void vcd_free(struct vcd *vcd);

typedef void vcd_variable_handler(void *context, const struct vcd_variable *variable);

/* Reads up to $enddefinitions. A variable is valid during the call. */
bool vcd_read_header(struct vcd *vcd, vcd_variable_handler *handler, void *context);

/* Ties bit `bit` of a variable, counted from the right, to a lane that has no other. */
void vcd_tie(struct vcd *vcd, const char *id, unsigned width, unsigned bit, unsigned lane);

typedef void vcd_sample_handler(void *context, const struct vcd_sample *sample);

/* Reads the rest. Changes at one time make one sample, and the last of them wins. */
bool vcd_read_changes(struct vcd *vcd, vcd_sample_handler *handler, void *context);

/* Between the two halves of the reader: notes that the header declared an identifier. */
void vcd_declare(struct vcd *vcd, const char *id);

/* Likewise: passes over the rest of a section, up to its $end. */
bool vcd_skip_section(struct vcd *vcd, const char *keyword);

/* A time such as "10 ns" or "41.667ns", in femtoseconds. A bare number is in `bare_unit`, if any.
 */
bool vcd_parse_time_fs(const char *text, const char *bare_unit, uint64_t *time_fs);

#endif
