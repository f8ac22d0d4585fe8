/* The planner chooses the strokes that cover a set of changed cells in the fewest strobes. */
#ifndef OLEDRIG_DRAW_PLAN_H
#define OLEDRIG_DRAW_PLAN_H

#include "draw/cellset.h"
#include "draw/cursor.h"

/* Strokes in one line are at least two cells apart. */
enum { MOST_STROKES = MOST_CELLS * (MOST_CELLS / 3 + 1) };

struct changes {
	struct box bounds; /* holds every changed cell; any cell in it may be written */
	struct cellset rows[MOST_CELLS]; /* only those within the bounds are valid */
};

struct plan {
	unsigned count;
	struct stroke strokes[MOST_STROKES];
};

struct planner;

/* NULL if there is no memory. `addressing` must outlive the planner. */
struct planner *planner_new(const struct addressing *addressing);
void planner_free(struct planner *planner);

/* The plan is valid until the next call. */
const struct plan *planner_plan(struct planner *planner, const struct cursor *cursor,
				const struct changes *changes);

#endif
