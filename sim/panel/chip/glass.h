/* The glass: which pads its pixels are wired to, and so what a viewer sees. */
#ifndef MODEL_GLASS_H
#define MODEL_GLASS_H

#include "chip/chip.h"

enum { MAX_PIXELS = MAX_SEGMENTS * MAX_LINES, NOT_DRIVEN = -1 };

struct model_glass {
	/* Which cells reach the glass under `view`. Columns are in SEG order. */
	struct model_view view;
	bool column_visible[128], row_visible[MAX_LINES];

	struct model_registers upright;
	uint16_t seg_pads[MAX_SEGMENTS]; /* from the left, segments_per_pixel for each pixel */
	uint8_t com_pads[MAX_LINES][2];	 /* from the top; the two differ on dual-COM glass */

	bool was_lit;
	uint8_t last_lit[MAX_PIXELS];
	bool dead[MAX_PIXELS];
};

/* ---- scan.c: from the RAM to the pads ---- */

/* The scan line during which each COM pad is driven, or NOT_DRIVEN. */
void model_lines_by_pad(const struct model_controller *controller, const struct model_view *view,
			int lines[MAX_LINES]);

/* The RAM pixel row that a scan line shows. */
unsigned model_row_on_line(const struct model_controller *controller, const struct model_view *view,
			   unsigned line, unsigned scrolled_lines);

unsigned model_pad_of_segment(const struct model_view *view, unsigned segment);
unsigned model_segment_on_pad(const struct model_view *view, unsigned pad);

/* ---- wiring.c ---- */

/* Works the wiring out from the configuration. It leaves registers and findings to be cleared. */
int model_wire_glass(struct oledrig_model *model);

/* ---- visibility.c ---- */

static inline bool model_is_visible(const struct model_glass *glass, unsigned place, unsigned row)
{
	return glass->column_visible[place] && glass->row_visible[row];
}

/* Call it after anything that may have changed the view. */
void model_update_visibility(struct oledrig_model *model);
void model_warn_off_glass(struct oledrig_model *model, unsigned place, unsigned row);

/* Looks the RAM over as it comes into sight. */
void model_check_first_sight(struct oledrig_model *model);

/* Does so at the end of traffic that never switched the display on. */
void model_check_unseen_drawing(struct oledrig_model *model);

/* ---- picture.c ---- */

/* Call it just before anything that may put the glass out. */
void model_keep_last_lit(struct oledrig_model *model);

#endif
