#include "draw/pixels.h"

#include <string.h>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { LEVEL_STEP = 17, VECTOR_BYTES = 16 };

static unsigned nearest_level(uint8_t pixel)
{
	return (pixel + LEVEL_STEP / 2) / LEVEL_STEP;
}

void pixels_pack_gray_plain(uint8_t *bytes, const uint8_t *pixels, size_t count)
{
	for (size_t i = 0; i < count; i++)
		bytes[i] = nearest_level(pixels[2 * i]) << 4 | nearest_level(pixels[2 * i + 1]);
}

static uint8_t page_byte(const uint8_t *const lines[PAGE_LINES], size_t x)
{
	uint8_t byte = 0;

	for (unsigned line = 0; line < PAGE_LINES; line++)
		byte |= (lines[line][x] >> 7) << line;
	return byte;
}

void pixels_pack_page_plain(uint8_t *bytes, const uint8_t *const lines[PAGE_LINES], size_t count)
{
	for (size_t x = 0; x < count; x++)
		bytes[x] = page_byte(lines, x);
}

/* Transposes 8 x 8 pixels at a time: each line's top bits enter a word and are shifted down. */
void pixels_pack_page(uint8_t *bytes, const uint8_t *const lines[PAGE_LINES], size_t count)
{
	size_t x = 0;

	for (; x + sizeof(uint64_t) <= count; x += sizeof(uint64_t)) {
		uint64_t packed = 0;

#pragma GCC unroll 8
		for (unsigned line = 0; line < PAGE_LINES; line++) {
			uint64_t word;

			memcpy(&word, lines[line] + x, sizeof word);
			packed = packed >> 1 | (word & UINT64_C(0x8080808080808080));
		}
		memcpy(bytes + x, &packed, sizeof packed);
	}
	for (; x < count; x++)
		bytes[x] = page_byte(lines, x);
}

static void add_cells(struct cellset *set, unsigned first, uint64_t bits)
{
	if (first < 64)
		set->low |= bits << first;
	else
		set->high |= bits << (first - 64);
}

static struct cellset compare_rest(struct cellset set, const uint8_t *a, const uint8_t *b,
				   unsigned first, unsigned cells, unsigned cell_bytes)
{
	for (unsigned cell = first; cell < cells; cell++) {
		size_t head = cell * cell_bytes, tail = head + cell_bytes - 1;

		add_cells(&set, cell, a[head] != b[head] || a[tail] != b[tail]);
	}
	return set;
}

struct cellset pixels_compare_plain(const uint8_t *a, const uint8_t *b, unsigned cells,
				    unsigned cell_bytes)
{
	return compare_rest((struct cellset){0}, a, b, 0, cells, cell_bytes);
}

#ifdef __SSE2__

static __m128i load(const uint8_t *bytes)
{
	return _mm_loadu_si128((const __m128i *)bytes);
}

/* Sixteen pixels become eight bytes, each in a 16-bit lane. */
static __m128i pack_pairs(const uint8_t *pixels)
{
	/* The high half of a product with this is an exact division by 17, for any byte. */
	const __m128i reciprocal = _mm_set1_epi16(65536 / LEVEL_STEP + 1);
	__m128i rounded = _mm_adds_epu8(load(pixels), _mm_set1_epi8(LEVEL_STEP / 2));
	__m128i left = _mm_mulhi_epu16(_mm_and_si128(rounded, _mm_set1_epi16(0xff)), reciprocal);
	__m128i right = _mm_mulhi_epu16(_mm_srli_epi16(rounded, 8), reciprocal);

	return _mm_or_si128(_mm_slli_epi16(left, 4), right);
}

void pixels_pack_gray(uint8_t *bytes, const uint8_t *pixels, size_t count)
{
	size_t i = 0;

	for (; i + VECTOR_BYTES <= count; i += VECTOR_BYTES)
		_mm_storeu_si128((__m128i *)(bytes + i),
				 _mm_packus_epi16(pack_pairs(pixels + 2 * i),
						  pack_pairs(pixels + 2 * i + VECTOR_BYTES)));
	pixels_pack_gray_plain(bytes + i, pixels + 2 * i, count - i);
}

/* A byte of ones for each of sixteen cells that is the same in both. */
static __m128i equal_cells(const uint8_t *a, const uint8_t *b, unsigned cell_bytes)
{
	if (cell_bytes == 1)
		return _mm_cmpeq_epi8(load(a), load(b));
	return _mm_packs_epi16(_mm_cmpeq_epi16(load(a), load(b)),
			       _mm_cmpeq_epi16(load(a + VECTOR_BYTES), load(b + VECTOR_BYTES)));
}

struct cellset pixels_compare(const uint8_t *a, const uint8_t *b, unsigned cells,
			      unsigned cell_bytes)
{
	struct cellset set = {0};
	unsigned cell = 0;

	for (; cell + VECTOR_BYTES <= cells; cell += VECTOR_BYTES) {
		__m128i equal =
			equal_cells(a + cell * cell_bytes, b + cell * cell_bytes, cell_bytes);

		add_cells(&set, cell, _mm_movemask_epi8(equal) ^ 0xffff);
	}
	return compare_rest(set, a, b, cell, cells, cell_bytes);
}

#else

void pixels_pack_gray(uint8_t *bytes, const uint8_t *pixels, size_t count)
{
	pixels_pack_gray_plain(bytes, pixels, count);
}

/* Skips equal words, which is most of them when there is a deadline to meet. */
struct cellset pixels_compare(const uint8_t *a, const uint8_t *b, unsigned cells,
			      unsigned cell_bytes)
{
	const unsigned step = sizeof(uint64_t) / cell_bytes;
	struct cellset set = {0};
	unsigned cell = 0;

	for (; cell + step <= cells; cell += step)
		if (memcmp(a + cell * cell_bytes, b + cell * cell_bytes, sizeof(uint64_t)) != 0)
			set = compare_rest(set, a, b, cell, cell + step, cell_bytes);
	return compare_rest(set, a, b, cell, cells, cell_bytes);
}

#endif
