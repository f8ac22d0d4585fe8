#include "draw/cellset.h"

enum { WORD_BITS = 64 };

/* Swaps the off-diagonal quarters of the square, then of each of its quarters, and so on. */
static void transpose_square(uint64_t words[WORD_BITS][2])
{
	uint64_t mask = UINT32_MAX;

#pragma GCC unroll 6
	for (unsigned half = WORD_BITS / 2; half; half /= 2, mask ^= mask << half) {
		for (unsigned i = 0; i < WORD_BITS; i = (i + half + 1) & ~half) {
			/* Two squares side by side make one vector operation. */
			for (unsigned side = 0; side < 2; side++) {
				uint64_t swapped =
					(words[i][side] >> half ^ words[i + half][side]) & mask;

				words[i][side] ^= swapped << half;
				words[i + half][side] ^= swapped;
			}
		}
	}
}

void cellset_transpose(const struct cellset *rows, struct range range,
		       struct cellset columns[MOST_CELLS])
{
	uint64_t words[MOST_CELLS][2] = {0};

	for (int row = range.first; row <= range.last; row++) {
		words[row][0] = rows[row].low;
		words[row][1] = rows[row].high;
	}
	transpose_square(words);
	if (range.last >= WORD_BITS)
		transpose_square(words + WORD_BITS);
	for (unsigned side = 0; side < 2; side++)
		for (unsigned i = 0; i < WORD_BITS; i++)
			columns[side * WORD_BITS + i] =
				(struct cellset){words[i][side], words[WORD_BITS + i][side]};
}

bool cellset_find_box(const struct cellset *rows, struct range range, struct box *box)
{
	struct cellset columns = {0};

	for (int row = range.first; row <= range.last; row++)
		columns = cellset_or(columns, rows[row]);
	if (cellset_is_empty(columns))
		return false;
	while (cellset_is_empty(rows[range.first]))
		range.first++;
	while (cellset_is_empty(rows[range.last]))
		range.last--;
	*box = (struct box){{{cellset_first(columns), cellset_last(columns)}, range}};
	return true;
}
