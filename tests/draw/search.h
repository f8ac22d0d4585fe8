/*
 * The true least cost of an update on a tiny glass, by a shortest path through every sequence of
 * commands and bytes. It shares nothing with the planner, and takes the cheapest reading wherever
 * the planner is cautious: no command moves a pointer that it does not name.
 */
#ifndef OLEDRIG_TESTS_DRAW_SEARCH_H
#define OLEDRIG_TESTS_DRAW_SEARCH_H

#include <stdbool.h>

enum { SEARCH_COLUMNS = 8, SEARCH_ROWS = 6, SEARCH_MOST_CHANGES = 6 };

struct search_case {
	unsigned cell_bytes, mode_bytes;
	bool has_page_mode; /* with a new high nibble in the middle of the glass */
	bool needs_write_command;
	unsigned changes;
	unsigned cells[SEARCH_MOST_CHANGES][2]; /* column and row */
};

/* Starts as a full frame leaves things: horizontal, at the start of the glass's window. */
unsigned search_fewest_strobes(const struct search_case *update);

#endif
