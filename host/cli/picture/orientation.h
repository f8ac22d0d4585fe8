/* The eight ways to turn and mirror a picture. */
#ifndef OLEDRIG_CLI_ORIENTATION_H
#define OLEDRIG_CLI_ORIENTATION_H

#include "picture/picture.h"

/* What is to be done to it, turning clockwise. In the order of EXIF's values 1 to 8. */
enum orientation {
	ORIENT_UPRIGHT,
	ORIENT_MIRROR,
	ORIENT_TURN_180,
	ORIENT_FLIP,
	ORIENT_TRANSPOSE,
	ORIENT_TURN_90,
	ORIENT_TRANSVERSE,
	ORIENT_TURN_270,
};

static inline bool orientation_swaps_sides(enum orientation orientation)
{
	return orientation >= ORIENT_TRANSPOSE;
}

/* `to` already has the size of the result. */
void picture_orient_into(const struct picture *from, enum orientation orientation,
			 struct picture *to);

bool picture_orient(struct picture *picture, enum orientation orientation, struct problem *problem);

#endif
