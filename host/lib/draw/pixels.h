/*
 * Between 8-bit pixels and RAM bytes. Each fast function has a plain twin, which finishes what is
 * left over after whole vectors, serves machines without SSE2, and is the reference in tests.
 */
#ifndef OLEDRIG_DRAW_PIXELS_H
#define OLEDRIG_DRAW_PIXELS_H

#include <stddef.h>

#include "draw/cellset.h"

enum { PAGE_LINES = 8 };

/* Makes `count` bytes from twice as many pixels, the left one in the high nibble. */
void pixels_pack_gray(uint8_t *bytes, const uint8_t *pixels, size_t count);
void pixels_pack_gray_plain(uint8_t *bytes, const uint8_t *pixels, size_t count);

/* Makes `count` bytes from as many pixels of each line, the top one in bit 0. */
void pixels_pack_page(uint8_t *bytes, const uint8_t *const lines[PAGE_LINES], size_t count);
void pixels_pack_page_plain(uint8_t *bytes, const uint8_t *const lines[PAGE_LINES], size_t count);

/* Which of up to MOST_CELLS cells, of one or two bytes, differ. */
struct cellset pixels_compare(const uint8_t *a, const uint8_t *b, unsigned cells,
			      unsigned cell_bytes);
struct cellset pixels_compare_plain(const uint8_t *a, const uint8_t *b, unsigned cells,
				    unsigned cell_bytes);

#endif
