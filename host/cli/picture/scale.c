/*
 * Along an axis, lengths are counted in units that make both kinds of pixel whole: a source pixel
 * is `scaled` units long, and a scaled pixel `source` units. The weights are then exact integers.
 */
#include "picture/scale.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static struct scale_axis centre(uint64_t source, uint64_t scaled, unsigned box)
{
	struct scale_axis axis = {.source = source, .scaled = scaled ? scaled : 1, .count = box};

	if (axis.scaled > box) {
		axis.skipped = (unsigned)((axis.scaled - box) / 2);
	} else {
		axis.count = (unsigned)axis.scaled;
		axis.margin = (box - axis.count) / 2;
	}
	return axis;
}

static void plan_axes(struct scaler *scaler, uint64_t width, uint64_t height)
{
	unsigned box_width = scaler->unturned.width, box_height = scaler->unturned.height;
	enum scale_mode mode = scaler->placement.mode;
	bool wider_than_box = width * box_height > height * box_width;
	uint64_t scaled_width = box_width, scaled_height = box_height;

	if (mode == SCALE_NONE) {
		scaled_width = width;
		scaled_height = height;
	} else if (mode != SCALE_STRETCH && wider_than_box == (mode == SCALE_FIT)) {
		scaled_height = (height * box_width + width / 2) / width;
	} else if (mode != SCALE_STRETCH) {
		scaled_width = (width * box_height + height / 2) / height;
	}
	scaler->x = centre(width, scaled_width, box_width);
	scaler->y = centre(height, scaled_height, box_height);
}

bool scaler_init(struct scaler *scaler, unsigned source_width, unsigned source_height,
		 struct placement placement, struct problem *problem)
{
	bool swap = orientation_swaps_sides(placement.orientation);

	*scaler = (struct scaler){.placement = placement};
	if (!picture_new(&scaler->result, placement.width, placement.height, problem) ||
	    !picture_new(&scaler->unturned, swap ? placement.height : placement.width,
			 swap ? placement.width : placement.height, problem))
		return false;
	plan_axes(scaler, source_width, source_height);
	scaler->column_sums = calloc(source_width, sizeof(*scaler->column_sums));
	return scaler->column_sums || problem_set(problem, "out of memory");
}

/* Walks the source pixels under one scaled pixel after another. */
struct walk {
	size_t pixel;
	uint64_t left_in_pixel;
};

static struct walk start_walk(const struct scale_axis *axis)
{
	uint64_t start = axis->skipped * axis->source;

	return (struct walk){start / axis->scaled, axis->scaled - start % axis->scaled};
}

/* Takes up to *wanted units from the pixel that the walk is on, and gives how many. */
static uint32_t take_step(struct walk *walk, const struct scale_axis *axis, uint64_t *wanted)
{
	uint64_t weight = *wanted < walk->left_in_pixel ? *wanted : walk->left_in_pixel;

	*wanted -= weight;
	walk->left_in_pixel -= weight;
	if (!walk->left_in_pixel) {
		walk->pixel++;
		walk->left_in_pixel = axis->scaled;
	}
	return (uint32_t)weight;
}

static void add_row(uint32_t *restrict sums, const uint8_t *restrict row, size_t width,
		    uint32_t weight)
{
	size_t x = 0;

	/* A block of fixed length is what compilers vectorise at -O2. */
	for (; x + 16 <= width; x += 16)
		for (size_t i = 0; i < 16; i++)
			sums[x + i] += (uint32_t)(uint16_t)weight * row[x + i];
	for (; x < width; x++)
		sums[x] += weight * row[x];
}

static void scale_row(const struct scaler *scaler, uint8_t *line)
{
	uint64_t area = scaler->x.source * scaler->y.source;
	struct walk across = start_walk(&scaler->x);

	assert(area > 0);
	for (unsigned x = 0; x < scaler->x.count; x++) {
		uint64_t sum = area / 2;

		for (uint64_t wanted = scaler->x.source; wanted;) {
			uint64_t column = scaler->column_sums[across.pixel];

			sum += column * take_step(&across, &scaler->x, &wanted);
		}
		line[x] = (uint8_t)(sum / area);
	}
}

static void sum_rows(struct scaler *scaler, const uint8_t *pixels, struct walk *down)
{
	size_t width = scaler->x.source;

	memset(scaler->column_sums, 0, width * sizeof(*scaler->column_sums));
	for (uint64_t wanted = scaler->y.source; wanted;) {
		const uint8_t *row = pixels + down->pixel * width;

		add_row(scaler->column_sums, row, width, take_step(down, &scaler->y, &wanted));
	}
}

void scaler_run(struct scaler *scaler, const uint8_t *pixels)
{
	const struct scale_axis *x = &scaler->x, *y = &scaler->y;
	bool upright = scaler->placement.orientation == ORIENT_UPRIGHT;
	struct picture *box = upright ? &scaler->result : &scaler->unturned;
	struct walk down = start_walk(y);

	if (x->count < box->width || y->count < box->height)
		memset(box->pixels, 0, (size_t)box->width * box->height);
	for (unsigned row = 0; row < y->count; row++) {
		uint8_t *line = box->pixels + (size_t)(y->margin + row) * box->width + x->margin;

		if (x->scaled == x->source && y->scaled == y->source) {
			memcpy(line, pixels + (y->skipped + row) * x->source + x->skipped,
			       x->count);
		} else {
			sum_rows(scaler, pixels, &down);
			scale_row(scaler, line);
		}
		for (unsigned i = 0; scaler->placement.invert && i < x->count; i++)
			line[i] ^= 0xff;
	}
	if (!upright)
		picture_orient_into(box, scaler->placement.orientation, &scaler->result);
}

void scaler_free(struct scaler *scaler)
{
	picture_free(&scaler->result);
	picture_free(&scaler->unturned);
	free(scaler->column_sums);
	scaler->column_sums = NULL;
}
