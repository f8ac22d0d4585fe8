#include "search.h"

#include <stdint.h>
#include <string.h>

enum { HORIZONTAL, VERTICAL, PAGE };
enum { RANGE_BYTES = 3, HALF = SEARCH_COLUMNS / 2 };

/* Three bits for each of six coordinates, two for the mode, and one for an open RAM. */
enum { PLACES = 1 << (6 * 3 + 2 + 1), LONGEST_MOVE = RANGE_BYTES, FRONTS = LONGEST_MOVE + 1 };

struct state {
	unsigned first[2], last[2], at[2];
	unsigned mode, is_open;
};

/* A bit for each subset of the changes, so that all subsets are followed at once. */
typedef uint64_t subsets;

/* What is reached at one price. */
struct front {
	unsigned count;
	uint32_t places[PLACES];
	subsets written[PLACES];
};

static const unsigned extent[2] = {SEARCH_COLUMNS, SEARCH_ROWS};
static struct front fronts[FRONTS];
static subsets settled[PLACES];

static unsigned place_of(struct state state)
{
	unsigned place = state.mode << 1 | state.is_open;

	for (int axis = 1; axis >= 0; axis--)
		place = place << 9 | state.first[axis] << 6 | state.last[axis] << 3 |
			state.at[axis];
	return place;
}

static struct state state_of(unsigned place)
{
	struct state state;

	for (int axis = 0; axis < 2; axis++, place >>= 9) {
		state.first[axis] = place >> 6 & 7;
		state.last[axis] = place >> 3 & 7;
		state.at[axis] = place & 7;
	}
	state.mode = place >> 1;
	state.is_open = place & 1;
	return state;
}

static void reach(struct state state, subsets written, unsigned price)
{
	struct front *front = &fronts[price % FRONTS];
	unsigned place = place_of(state);

	if (!(written & ~settled[place]))
		return;
	if (!front->written[place])
		front->places[front->count++] = place;
	front->written[place] |= written;
}

static subsets with_cell(const struct search_case *update, subsets before, const unsigned at[2])
{
	for (unsigned i = 0; i < update->changes; i++) {
		subsets after = 0;

		if (update->cells[i][0] != at[0] || update->cells[i][1] != at[1])
			continue;
		for (; before; before &= before - 1)
			after |= (subsets)1 << (__builtin_ctzll(before) | 1 << i);
		before = after;
	}
	return before;
}

/* Returns whether it wrapped. */
static bool step(struct state *state, int axis)
{
	bool wraps = state->at[axis] == state->last[axis] || state->at[axis] == extent[axis] - 1;

	state->at[axis] = wraps ? state->first[axis] : state->at[axis] + 1;
	return wraps;
}

static void write_cell(const struct search_case *update, struct state state, subsets written,
		       unsigned price)
{
	int fast = state.mode == VERTICAL;

	if (!state.is_open) {
		state.is_open = true;
		reach(state, written, price + 1);
		return;
	}
	written = with_cell(update, written, state.at);
	if (state.mode == PAGE)
		state.at[0] += state.at[0] + 1 < SEARCH_COLUMNS;
	else if (step(&state, fast))
		step(&state, !fast);
	reach(state, written, price + update->cell_bytes);
}

static void set_ranges(struct state state, subsets written, unsigned price)
{
	for (int axis = 0; axis < 2; axis++) {
		for (unsigned first = 0; first < extent[axis]; first++) {
			for (unsigned last = first; last < extent[axis]; last++) {
				struct state next = state;

				next.first[axis] = next.at[axis] = first;
				next.last[axis] = last;
				reach(next, written, price + RANGE_BYTES);
			}
		}
	}
}

static void move_in_page_mode(struct state state, subsets written, unsigned price)
{
	for (int axis = 0; axis < 2; axis++) {
		for (unsigned to = 0; to < extent[axis]; to++) {
			struct state next = state;
			bool both_nibbles = axis == 0 && to / HALF != state.at[0] / HALF;

			next.at[axis] = to;
			reach(next, written, price + 1 + both_nibbles);
		}
	}
}

static void expand(const struct search_case *update, struct state state, subsets written,
		   unsigned price)
{
	write_cell(update, state, written, price);
	state.is_open = !update->needs_write_command;
	if (state.mode == PAGE)
		move_in_page_mode(state, written, price);
	else
		set_ranges(state, written, price);
	for (state.mode = 0; state.mode <= (update->has_page_mode ? PAGE : VERTICAL); state.mode++)
		reach(state, written, price + update->mode_bytes);
}

static void clear_search(void)
{
	memset(settled, 0, sizeof settled);
	for (struct front *front = fronts; front < fronts + FRONTS; front++)
		while (front->count)
			front->written[front->places[--front->count]] = 0;
}

unsigned search_fewest_strobes(const struct search_case *update)
{
	const struct state start = {.last = {SEARCH_COLUMNS - 1, SEARCH_ROWS - 1}, .is_open = true};
	const subsets none = 1, all = (subsets)1 << ((1 << update->changes) - 1);

	clear_search();
	reach(start, none, 0);
	for (unsigned price = 0;; price++) {
		struct front *front = &fronts[price % FRONTS];

		while (front->count) {
			unsigned place = front->places[--front->count];
			subsets written = front->written[place] & ~settled[place];

			front->written[place] = 0;
			settled[place] |= written;
			if (written & all)
				return price;
			if (written)
				expand(update, state_of(place), written, price);
		}
	}
}
