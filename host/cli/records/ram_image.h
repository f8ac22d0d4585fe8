/* A picture as the bytes of the RAM cells behind the glass, for the FPGA to compare. */
#ifndef OLEDRIG_CLI_RECORDS_RAM_IMAGE_H
#define OLEDRIG_CLI_RECORDS_RAM_IMAGE_H

#include "oledrig.h"

struct ram_image {
	struct oledrig_window window;
	uint8_t *bytes; /* the caller frees them */
	size_t size;
};

/* Draws a pattern by name. Parts of cells that lie off the glass are 0. False if out of memory. */
bool ram_image_of_pattern(const char *name, const struct oledrig_panel *panel,
			  struct ram_image *image);

#endif
