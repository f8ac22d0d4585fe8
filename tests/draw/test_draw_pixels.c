/* The vectorised and word-wide paths against the plain ones, at every length and alignment. */
#include <string.h>

#include "draw/pixels.h"
#include "fixture.h"
#include "support/suite.h"

enum { ALIGNMENTS = 16, ROOM = 2 * MOST_ROW_BYTES + ALIGNMENTS };

START_TEST(every_gray_value_goes_to_the_nearest_level)
{
	uint8_t pixels[256], bytes[128];

	for (unsigned i = 0; i < 256; i++)
		pixels[i] = i;
	pixels_pack_gray(bytes, pixels, sizeof bytes);
	for (int i = 0; i < 256; i++) {
		int error = (i % 2 ? bytes[i / 2] & 15 : bytes[i / 2] >> 4) * 17 - i;

		ck_assert_int_le(error * error, 8 * 8);
	}
}
END_TEST

START_TEST(fast_gray_packing_matches_plain)
{
	uint8_t pixels[ROOM];

	for (size_t count = 0; count <= MOST_ROW_BYTES; count++) {
		uint8_t fast[ROOM] = {0}, plain[ROOM] = {0};

		random_fill(pixels, sizeof pixels);
		pixels_pack_gray(fast + _i, pixels + _i, count);
		pixels_pack_gray_plain(plain + _i, pixels + _i, count);
		ck_assert_mem_eq(fast, plain, ROOM);
	}
}
END_TEST

START_TEST(fast_page_packing_matches_plain)
{
	uint8_t pixels[PAGE_LINES][ROOM];
	const uint8_t *lines[PAGE_LINES];

	for (size_t count = 0; count <= MOST_CELLS; count++) {
		uint8_t fast[ROOM] = {0}, plain[ROOM] = {0};

		for (unsigned line = 0; line < PAGE_LINES; line++) {
			random_fill(pixels[line], ROOM);
			lines[line] = pixels[line] + _i;
		}
		pixels_pack_page(fast + _i, lines, count);
		pixels_pack_page_plain(plain + _i, lines, count);
		ck_assert_mem_eq(fast, plain, ROOM);
	}
}
END_TEST

START_TEST(fast_comparison_matches_plain)
{
	uint8_t a[ROOM], b[ROOM];

	for (unsigned cell_bytes = 1; cell_bytes <= 2; cell_bytes++) {
		for (unsigned cells = 0; cells <= MOST_CELLS; cells++) {
			random_fill(a, sizeof a);
			memcpy(b, a, sizeof b);
			for (unsigned i = random_below(100); i > 0; i--)
				b[random_below(ROOM)] ^= 1 << random_below(8);
			ck_assert(cellset_equal(
				pixels_compare(a + _i, b + _i, cells, cell_bytes),
				pixels_compare_plain(a + _i, b + _i, cells, cell_bytes)));
		}
	}
}
END_TEST

static bool has(struct cellset set, int cell)
{
	return (cell < 64 ? set.low >> cell : set.high >> (cell - 64)) & 1;
}

START_TEST(transposing_exchanges_rows_and_columns)
{
	struct range range = {_i, MOST_CELLS - 1 - 7 * _i};
	struct cellset rows[MOST_CELLS], columns[MOST_CELLS];
	unsigned wrong = 0;

	random_fill((uint8_t *)rows, sizeof rows);
	cellset_transpose(rows, range, columns);
	for (int row = 0; row < MOST_CELLS; row++)
		for (int column = 0; column < MOST_CELLS; column++)
			wrong += has(columns[column], row) !=
				 (has(cellset_of(range), row) && has(rows[row], column));
	ck_assert_uint_eq(wrong, 0);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, every_gray_value_goes_to_the_nearest_level);
	tcase_add_loop_test(tests, fast_gray_packing_matches_plain, 0, ALIGNMENTS);
	tcase_add_loop_test(tests, fast_page_packing_matches_plain, 0, ALIGNMENTS);
	tcase_add_loop_test(tests, fast_comparison_matches_plain, 0, ALIGNMENTS);
	tcase_add_loop_test(tests, transposing_exchanges_rows_and_columns, 0, ALIGNMENTS);
}
