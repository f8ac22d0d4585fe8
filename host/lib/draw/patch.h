/* Where a picture's pixels lie in the RAM of a module, whose glass need not line up with cells. */
#ifndef OLEDRIG_DRAW_PATCH_H
#define OLEDRIG_DRAW_PATCH_H

#include "draw/plan.h"
#include "draw/shadow.h"

struct geometry {
	struct oledrig_ram_shape ram;
	struct oledrig_glass glass;
};

/* A picture that has been clipped to the glass. */
struct patch {
	const uint8_t *pixels;
	size_t stride;
	struct box area; /* the RAM pixels that it gives */
	/* Those that it replaces: also any off the glass in the same cells, which become 0. */
	struct box replaced;
	struct box cells;
};

/* False if nothing of it is on the glass. */
bool patch_place(struct patch *patch, const struct geometry *geometry, int x, int y, unsigned width,
		 unsigned height, const uint8_t *pixels, size_t stride);

/* Gives the strips of cells that the picture replaces only in part, and returns their number. */
unsigned patch_split_cells(const struct patch *patch, const struct geometry *geometry,
			   struct box strips[2]);

/* Draws into the shadow, which must know the split cells, and notes what changed in each row. */
void patch_draw(const struct patch *patch, const struct geometry *geometry, struct shadow *shadow,
		struct cellset changed[MOST_CELLS]);

/* Turns the bytes of the glass's cells back into a picture of its size. */
void patch_unpack_glass(const struct geometry *geometry, struct box cells, const uint8_t *bytes,
			uint8_t *pixels, size_t stride);

#endif
