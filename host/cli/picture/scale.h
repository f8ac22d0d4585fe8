/* Puts pictures of one size into a box of another: turned, scaled and centred on black. */
#ifndef OLEDRIG_CLI_SCALE_H
#define OLEDRIG_CLI_SCALE_H

#include "picture/orientation.h"

enum scale_mode {
	SCALE_FIT,     /* all of the picture, in proportion */
	SCALE_FILL,    /* all of the box, in proportion */
	SCALE_STRETCH, /* all of both */
	SCALE_NONE,    /* pixel for pixel */
};

struct placement {
	unsigned width, height; /* of the box */
	enum scale_mode mode;
	enum orientation orientation;
	bool invert; /* the picture, not the black around it */
};

/* One direction: `source` pixels become `scaled`, and `count` of those lie in the box. */
struct scale_axis {
	uint64_t source, scaled;
	unsigned skipped; /* scaled pixels before the box begins */
	unsigned margin;  /* box pixels before the picture begins */
	unsigned count;
};

struct scaler {
	struct picture result;

	struct placement placement;
	struct scale_axis x, y;
	struct picture unturned;
	uint32_t *column_sums;
};

/* Takes all the memory that it will need. End with scaler_free(), whatever the result. */
bool scaler_init(struct scaler *scaler, unsigned source_width, unsigned source_height,
		 struct placement placement, struct problem *problem);

/* Redraws all of scaler->result. Each pixel is the exact mean of the area that it covers. */
void scaler_run(struct scaler *scaler, const uint8_t *pixels);

void scaler_free(struct scaler *scaler);

#endif
