#include "draw/shadow.h"

#include <string.h>

#include "draw/pixels.h"

void shadow_forget(struct shadow *shadow)
{
	memset(shadow->known, 0, sizeof shadow->known);
}

bool shadow_find_unknown(const struct shadow *shadow, struct box *box)
{
	struct cellset wanted = cellset_of(box->on[COLUMNS]), unknown[MOST_CELLS];

	for (int row = box->on[ROWS].first; row <= box->on[ROWS].last; row++)
		unknown[row] = cellset_without(wanted, shadow->known[row]);
	return cellset_find_box(unknown, box->on[ROWS], box);
}

static size_t row_bytes(const struct shadow *shadow, struct range columns)
{
	return range_length(columns) * shadow->cell_bytes;
}

static void store_row(struct shadow *shadow, struct range columns, int row, const uint8_t *bytes)
{
	memcpy(shadow_cell(shadow, columns.first, row), bytes, row_bytes(shadow, columns));
	shadow->known[row] = cellset_or(shadow->known[row], cellset_of(columns));
}

void shadow_store(struct shadow *shadow, struct box box, const uint8_t *bytes)
{
	for (int row = box.on[ROWS].first; row <= box.on[ROWS].last; row++) {
		store_row(shadow, box.on[COLUMNS], row, bytes);
		bytes += row_bytes(shadow, box.on[COLUMNS]);
	}
}

void shadow_fill(struct shadow *shadow, struct box box, uint8_t value)
{
	struct range columns = box.on[COLUMNS];

	for (int row = box.on[ROWS].first; row <= box.on[ROWS].last; row++) {
		memset(shadow_cell(shadow, columns.first, row), value, row_bytes(shadow, columns));
		shadow->known[row] = cellset_or(shadow->known[row], cellset_of(columns));
	}
}

static struct cellset differing(struct shadow *shadow, struct range columns, int row,
				const uint8_t *bytes)
{
	return cellset_shifted(pixels_compare(shadow_cell(shadow, columns.first, row), bytes,
					      range_length(columns), shadow->cell_bytes),
			       columns.first);
}

struct cellset shadow_update(struct shadow *shadow, struct range columns, int row,
			     const uint8_t *bytes)
{
	struct cellset changed =
		cellset_or(differing(shadow, columns, row, bytes),
			   cellset_without(cellset_of(columns), shadow->known[row]));

	if (!cellset_is_empty(changed))
		store_row(shadow, columns, row, bytes);
	return changed;
}

void shadow_confront(struct shadow *shadow, struct box box, const uint8_t *bytes)
{
	for (int row = box.on[ROWS].first; row <= box.on[ROWS].last; row++) {
		shadow->known[row] = cellset_without(
			shadow->known[row], differing(shadow, box.on[COLUMNS], row, bytes));
		bytes += row_bytes(shadow, box.on[COLUMNS]);
	}
}

/* The two cell sizes have loops of their own, so that neither calls memcpy() for each cell. */
static void gather_column(uint8_t *bytes, const uint8_t *top, size_t cells, size_t cell_bytes)
{
	if (cell_bytes == 1) {
#pragma GCC unroll 4
		for (size_t i = 0; i < cells; i++)
			bytes[i] = top[i * MOST_ROW_BYTES];
	} else {
#pragma GCC unroll 4
		for (size_t i = 0; i < cells; i++)
			memcpy(bytes + 2 * i, top + i * MOST_ROW_BYTES, 2);
	}
}

void shadow_gather(struct shadow *shadow, const struct stroke *stroke, uint8_t *bytes)
{
	int column = stroke->window.on[COLUMNS].first, row = stroke->window.on[ROWS].first;
	size_t line = range_length(stroke->window.on[fast_axis(stroke->mode)]);

	for (size_t left = stroke->cells; left;) {
		size_t cells = left < line ? left : line;

		if (stroke->mode == MODE_VERTICAL)
			gather_column(bytes, shadow_cell(shadow, column++, row), cells,
				      shadow->cell_bytes);
		else
			memcpy(bytes, shadow_cell(shadow, column, row++),
			       cells * shadow->cell_bytes);
		bytes += cells * shadow->cell_bytes;
		left -= cells;
	}
}
