/* A set of the cells along one row or one column of RAM. */
#ifndef OLEDRIG_DRAW_CELLSET_H
#define OLEDRIG_DRAW_CELLSET_H

#include <stdbool.h>
#include <stdint.h>

/* No controller has more columns than this, or more rows, or more bytes in a row. */
enum { MOST_CELLS = 128, MOST_ROW_BYTES = 240 };

struct cellset {
	uint64_t low, high;
};

static inline struct cellset cellset_or(struct cellset a, struct cellset b)
{
	return (struct cellset){a.low | b.low, a.high | b.high};
}

static inline struct cellset cellset_and(struct cellset a, struct cellset b)
{
	return (struct cellset){a.low & b.low, a.high & b.high};
}

static inline struct cellset cellset_without(struct cellset a, struct cellset b)
{
	return (struct cellset){a.low & ~b.low, a.high & ~b.high};
}

static inline bool cellset_is_empty(struct cellset set)
{
	return !(set.low | set.high);
}

/* Cells 0 to end - 1. */
static inline struct cellset cellset_below(unsigned end)
{
	uint64_t part = (UINT64_C(1) << (end & 63)) - 1;

	return (struct cellset){end < 64 ? part : UINT64_MAX,
				end < 64 ? 0 : (end < 128 ? part : UINT64_MAX)};
}

/* Cells first to last, both included. */
static inline struct cellset cellset_range(unsigned first, unsigned last)
{
	return cellset_without(cellset_below(last + 1), cellset_below(first));
}

/* Moves every cell up by 0 to 127 places. */
static inline struct cellset cellset_shifted(struct cellset set, unsigned places)
{
	if (places >= 64)
		return (struct cellset){0, set.low << (places - 64)};
	return (struct cellset){set.low << places,
				set.high << places | set.low >> 1 >> (63 - places)};
}

/* The set must not be empty. */
static inline int cellset_first(struct cellset set)
{
	return set.low ? __builtin_ctzll(set.low) : 64 + __builtin_ctzll(set.high);
}

/* The set must not be empty. */
static inline int cellset_last(struct cellset set)
{
	return set.high ? 127 - __builtin_clzll(set.high) : 63 - __builtin_clzll(set.low);
}

/* Removes the lowest cell from a set that is not empty, and returns it. */
static inline int cellset_take(struct cellset *set)
{
	int cell = cellset_first(*set);

	if (set->low)
		set->low &= set->low - 1;
	else
		set->high &= set->high - 1;
	return cell;
}

#endif
