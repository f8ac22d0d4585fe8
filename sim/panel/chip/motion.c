/*
 * What the controller does by itself, frame by frame: scrolling and fading. The steps are worked
 * out only when something could see them, so an hour's wait costs no more than a frame's.
 */
#include <string.h>

#include "chip/commands.h"

enum {
	MONO_COLUMNS = 128,
	FADE_STEPS = 16, /* assumed: the datasheets give a step's length, but not their number */
};

/* The SSD1306 datasheet's curve, in kHz. The others have none, so they borrow its shape. */
static unsigned oscillator_curve(unsigned code)
{
	static const uint16_t khz[16] = {270, 281, 292, 304, 315, 329, 342, 356,
					 370, 390, 410, 430, 450, 478, 507, 535};

	return khz[code];
}

static uint64_t frame_ps(const struct oledrig_model *model)
{
	const struct model_controller *controller = model->controller;
	const struct model_registers *registers = &model->registers;
	uint64_t oscillator_hz = UINT64_C(1000) * controller->oscillator_khz *
				 oscillator_curve(registers->oscillator_code) /
				 oscillator_curve(controller->at_reset.oscillator_code);
	uint64_t line_clocks = registers->phase_clocks + registers->longest_pulse_clocks +
			       controller->line_overhead_clocks;

	return 1000 * PS_PER_MS / oscillator_hz * registers->divider * line_clocks *
	       registers->view.multiplex;
}

/* Horizontal scrolling really moves the RAM's contents, which is why they must be rewritten. */
static void rotate(struct oledrig_model *model, const struct model_scroll *scroll, uint64_t steps)
{
	if (scroll->direction == 0 || scroll->first_column > scroll->last_column)
		return;

	unsigned width = scroll->last_column - scroll->first_column + 1;
	unsigned shift = scroll->direction > 0 ? steps % width : width - steps % width;
	unsigned lowest_column =
		model->registers.column_remap ? scroll->last_column : scroll->first_column;
	unsigned lowest_segment =
		model_map_column(model->controller, &model->registers, lowest_column);

	for (unsigned page = scroll->first_page; page <= scroll->last_page; page++) {
		uint16_t *cells = &model->ram.cells[page * MONO_COLUMNS + lowest_segment];
		uint16_t before[MONO_COLUMNS];

		memcpy(before, cells, width * sizeof *cells);
		for (unsigned i = 0; i < width; i++)
			cells[(i + shift) % width] = before[i];
	}
	model_apply_stuck_bits(model);
}

static void scroll_for(struct oledrig_model *model, uint64_t frames)
{
	struct model_motion *motion = &model->registers.motion;
	unsigned area = model->registers.view.scrolling_lines;

	motion->scroll_frames += frames;

	uint64_t steps = motion->scroll_frames / motion->scroll.frames_per_step;
	if (steps == 0)
		return;
	motion->scroll_frames %= motion->scroll.frames_per_step;
	rotate(model, &motion->scroll, steps);
	if (area > 0)
		motion->scrolled_lines =
			(motion->scrolled_lines + steps * motion->scroll.lines_per_step) % area;
}

void model_catch_up(struct oledrig_model *model)
{
	struct model_motion *motion = &model->registers.motion;

	if (!model->registers.display_on || (!motion->scrolling && motion->fade == FADE_NONE)) {
		motion->frame_began_ps = model->now_ps;
		return;
	}

	uint64_t period_ps = frame_ps(model);
	uint64_t frames = (model->now_ps - motion->frame_began_ps) / period_ps;

	motion->frame_began_ps += frames * period_ps;
	motion->fade_frames += frames;
	if (motion->scrolling && motion->scroll.frames_per_step > 0)
		scroll_for(model, frames);
}

/* ---- Scroll commands ---- */

/* Reads what all the setup commands have in common. */
static struct model_scroll read_setup(struct oledrig_model *model, const uint8_t *bytes)
{
	static const uint16_t ssd1306_frames[8] = {5, 64, 128, 256, 3, 4, 25, 2};
	static const uint16_t ssd1309_frames[8] = {5, 64, 128, 256, 2, 3, 4, 1};
	bool is_ssd1309 = model->controller->part == PART_SSD1309;
	struct model_scroll scroll = {
		.direction = bytes[0] == 0x26 || bytes[0] == 0x29 || bytes[0] == 0x2c ? 1 : -1,
		.first_page = bytes[2] & 7,
		.frames_per_step = (is_ssd1309 ? ssd1309_frames : ssd1306_frames)[bytes[3] & 7],
		.last_page = bytes[4] & 7,
		.first_column = is_ssd1309 ? bytes[6] & 0x7f : 0,
		.last_column = is_ssd1309 ? bytes[7] & 0x7f : MONO_COLUMNS - 1,
	};

	if (model->registers.motion.scrolling)
		model_report(model, WARN_SETUP_WHILE_SCROLLING,
			     "scroll setup %02X came between 2F and 2E", bytes[0]);
	if (scroll.first_page > scroll.last_page || scroll.first_column > scroll.last_column)
		model_out_of_range(model, "the area ends before it starts");
	return scroll;
}

static const char *direction_name(const struct model_scroll *scroll)
{
	if (scroll->direction == 0)
		return "still";
	return scroll->direction > 0 ? "right" : "left";
}

static void set_scroll(struct oledrig_model *model, struct model_scroll scroll)
{
	model->registers.motion.scroll = scroll;
	model_describe(model,
		       "scroll setup: pages %u to %u, columns %u to %u, %s and %u rows up every %u "
		       "frames",
		       scroll.first_page, scroll.last_page, scroll.first_column, scroll.last_column,
		       direction_name(&scroll), scroll.lines_per_step, scroll.frames_per_step);
}

void model_horizontal_scroll(struct oledrig_model *model, const uint8_t *bytes)
{
	set_scroll(model, read_setup(model, bytes));
}

void model_diagonal_scroll(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_scroll scroll = read_setup(model, bytes);

	scroll.lines_per_step = bytes[5] & 0x3f;
	if (model->controller->part == PART_SSD1309 && !(bytes[1] & 1))
		scroll.direction = 0;
	set_scroll(model, scroll);
}

void model_nudge(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_motion *motion = &model->registers.motion;
	struct model_scroll scroll = read_setup(model, bytes);
	int64_t since_ps = model_interval(motion->nudged_ps, model->now_ps);
	int64_t needed_ps = 2 * (int64_t)frame_ps(model);

	if (scroll.first_column == scroll.last_column)
		model_out_of_range(model, "the area must be two columns wide or more");
	if (motion->has_nudged && since_ps < needed_ps)
		model_report_delay(model, WARN_SCROLL_TOO_SOON, "one scroll step to the next",
				   since_ps, needed_ps);
	motion->has_nudged = true;
	motion->nudged_ps = model->now_ps;
	rotate(model, &scroll, 1);
	model_describe(model, "scroll pages %u to %u, columns %u to %u, one column %s",
		       scroll.first_page, scroll.last_page, scroll.first_column, scroll.last_column,
		       direction_name(&scroll));
}

void model_start_scroll(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_motion *motion = &model->registers.motion;
	unsigned lines = motion->scroll.lines_per_step;

	(void)bytes;
	if (lines > 0 && lines >= model->registers.view.scrolling_lines)
		model_out_of_range(model, "a step has as many rows as the scroll area, or more");
	motion->scrolling = true;
}

void model_stop_scroll(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_motion *motion = &model->registers.motion;

	(void)bytes;
	motion->scrolling = false;
	motion->scroll_frames = 0;
	motion->scrolled_lines = 0;
}

/* ---- Fading ---- */

void model_fade(struct oledrig_model *model, const uint8_t *bytes)
{
	static const char *const names[] = {"no fade", "fade in", "fade out", "blink"};
	struct model_motion *motion = &model->registers.motion;

	motion->fade = bytes[1] >> 4 & 3;
	motion->frames_per_fade_step = 8 * ((bytes[1] & 0x0f) + 1);
	motion->fade_frames = 0;
	if (motion->fade == FADE_IN && model->controller->part == PART_SSD1306)
		model_out_of_range(model, "this controller cannot fade in");
	model_describe(model, "%s, %u frames a step", names[motion->fade],
		       motion->frames_per_fade_step);
}

/* A fade works on the contrast, so a snapshot shows it only once nothing is left. */
bool model_is_faded_out(const struct oledrig_model *model)
{
	const struct model_motion *motion = &model->registers.motion;

	if (motion->fade != FADE_OUT && motion->fade != FADE_BLINK)
		return false;

	uint64_t step = motion->fade_frames / motion->frames_per_fade_step;
	return motion->fade == FADE_OUT ? step >= FADE_STEPS
					: step % (2 * FADE_STEPS) == FADE_STEPS;
}
