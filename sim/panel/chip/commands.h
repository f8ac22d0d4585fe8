/* Handlers that more than one controller's table uses. */
#ifndef MODEL_COMMANDS_H
#define MODEL_COMMANDS_H

#include "model.h"

/* commands.c */
model_handler model_column_window, model_row_window;
model_handler model_start_line, model_display_offset, model_multiplex, model_scroll_area;
model_handler model_display_power, model_lock, model_contrast;
model_handler model_binary_clock, model_regulator;

/* For the gray controllers, on which these four exclude each other. */
void model_display_mode(struct oledrig_model *model, enum model_override override, bool inverse);

/* Checks that GS1 to GS15, in bytes 1 to 15, rise. */
void model_check_gray_table(struct oledrig_model *model, const uint8_t *bytes);

void model_set_clock(struct oledrig_model *model, unsigned oscillator_code, unsigned divider);
void model_set_phases(struct oledrig_model *model, unsigned first_clocks, unsigned second_clocks);

/* motion.c */
model_handler model_horizontal_scroll, model_diagonal_scroll, model_nudge;
model_handler model_start_scroll, model_stop_scroll, model_fade;

#endif
