#include "picture/orientation.h"

#include <stddef.h>

void picture_orient_into(const struct picture *from, enum orientation orientation,
			 struct picture *to)
{
	bool from_right = orientation == ORIENT_MIRROR || orientation == ORIENT_TURN_180 ||
			  orientation == ORIENT_TRANSVERSE || orientation == ORIENT_TURN_270;
	bool from_bottom = orientation == ORIENT_FLIP || orientation == ORIENT_TURN_180 ||
			   orientation == ORIENT_TRANSVERSE || orientation == ORIENT_TURN_90;
	ptrdiff_t width = from->width, height = from->height;
	ptrdiff_t corner = (from_right ? width - 1 : 0) + (from_bottom ? (height - 1) * width : 0);
	ptrdiff_t across = from_right ? -1 : 1, down = from_bottom ? -width : width;
	ptrdiff_t x_step = orientation_swaps_sides(orientation) ? down : across;
	ptrdiff_t y_step = orientation_swaps_sides(orientation) ? across : down;
	uint8_t *next = to->pixels;

	for (ptrdiff_t y = 0; y < (ptrdiff_t)to->height; y++)
		for (ptrdiff_t x = 0; x < (ptrdiff_t)to->width; x++)
			*next++ = from->pixels[corner + y * y_step + x * x_step];
}

bool picture_orient(struct picture *picture, enum orientation orientation, struct problem *problem)
{
	bool swap = orientation_swaps_sides(orientation);
	struct picture turned;

	if (orientation == ORIENT_UPRIGHT)
		return true;
	if (!picture_new(&turned, swap ? picture->height : picture->width,
			 swap ? picture->width : picture->height, problem))
		return false;
	picture_orient_into(picture, orientation, &turned);
	picture_free(picture);
	*picture = turned;
	return true;
}
