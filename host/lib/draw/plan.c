#include "draw/plan.h"

#include <stdlib.h>

struct planner {
	struct plan plan;
};

struct planner *planner_new(const struct addressing *addressing)
{
	(void)addressing;
	return calloc(1, sizeof(struct planner));
}

void planner_free(struct planner *planner)
{
	free(planner);
}

const struct plan *planner_plan(struct planner *planner, const struct cursor *cursor,
				const struct changes *changes)
{
	struct range rows = {UNKNOWN, UNKNOWN};
	struct cellset columns = {0};

	(void)cursor;
	for (int row = changes->bounds.on[ROWS].first; row <= changes->bounds.on[ROWS].last;
	     row++) {
		if (cellset_is_empty(changes->rows[row]))
			continue;
		columns = cellset_or(columns, changes->rows[row]);
		rows = (struct range){rows.first == UNKNOWN ? row : rows.first, row};
	}
	planner->plan.count = 0;
	if (rows.first != UNKNOWN) {
		struct box box = {{{cellset_first(columns), cellset_last(columns)}, rows}};

		planner->plan.strokes[planner->plan.count++] =
			(struct stroke){box, box_cells(box), MODE_HORIZONTAL};
	}
	return &planner->plan;
}
