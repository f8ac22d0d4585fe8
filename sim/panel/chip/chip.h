/* The controller: its command parser, registers and RAM. */
#ifndef MODEL_CHIP_H
#define MODEL_CHIP_H

#include "base.h"

enum {
	MAX_ARGUMENTS = 15,
	MAX_SEGMENTS = 480,
	MAX_LINES = 128,
	MAX_CELLS = 120 * 128,
};

/* ---- Registers ---- */

/* Everything that acts at display time to decide which RAM pixel a pair of pads shows. */
struct model_view {
	uint8_t multiplex; /* the ratio itself, not the register */
	uint8_t start_line, offset;
	uint8_t fixed_lines, scrolling_lines;
	bool com_reversed, com_split, com_swapped, com_dual;
	bool seg_split, seg_swapped;
	bool zoom;
};

/* One coordinate of the RAM pointer, and the window that it moves in. */
struct model_axis {
	uint8_t at, start, end;
};

enum model_addressing { ADDRESS_HORIZONTAL, ADDRESS_VERTICAL, ADDRESS_PAGE };
enum model_override { SHOW_RAM, SHOW_ALL_ON, SHOW_ALL_OFF };
enum model_ram_door { RAM_CLOSED, RAM_WRITING, RAM_READING };
enum model_fade_mode { FADE_NONE, FADE_IN, FADE_OUT, FADE_BLINK };

struct model_scroll {
	int direction; /* in SEG numbers: 1, -1 or 0 */
	unsigned first_page, last_page;
	unsigned first_column, last_column;
	unsigned lines_per_step;
	unsigned frames_per_step; /* 0 until one is set up */
};

struct model_motion {
	uint64_t frame_began_ps;
	struct model_scroll scroll;
	bool scrolling;
	uint64_t scroll_frames; /* since the last step */
	unsigned scrolled_lines;
	bool has_nudged; /* by 2C or 2D */
	uint64_t nudged_ps;
	enum model_fade_mode fade;
	unsigned frames_per_fade_step;
	uint64_t fade_frames;
};

/* What RES# restores. */
struct model_registers {
	struct model_axis column, row;
	enum model_addressing addressing;
	uint8_t page_mode_column;
	bool page_wrapped;
	bool column_remap, nibble_remap;
	enum model_ram_door door;
	bool second_byte; /* of a two-byte cell comes next */
	uint8_t first_byte;
	bool latch_loaded;
	uint8_t read_latch;

	struct model_view view;
	bool display_on, inverse, locked;
	enum model_override override;
	bool partial;
	uint8_t partial_first, partial_last;

	/* These set the frame rate. */
	unsigned oscillator_code, divider;
	unsigned phase_clocks, longest_pulse_clocks;
	unsigned loaded_pulse_clocks; /* SSD1322: from B8, until 00 activates it */

	struct model_motion motion;
};

/* ---- Controllers and their commands ---- */

/* Gets the opcode and then its arguments. */
typedef void model_handler(struct oledrig_model *model, const uint8_t *bytes);

/* An argument is valid if it lies in the range and, outside `free_bits`, equals `fixed_bits`. */
struct model_field {
	uint8_t min, max; /* both 0: anything goes */
	uint8_t free_bits, fixed_bits;
};

/* clang-format off */
#define ANY {0, 0, 0, 0}
#define RANGE(min, max) {min, max, 0xff, 0}
#define BITS(free_bits, fixed_bits) {0, 0xff, free_bits, fixed_bits}
/* clang-format on */

struct model_command {
	uint8_t first_opcode, last_opcode;
	uint8_t argument_count;
	const char *name;
	model_handler *run; /* NULL if it is only checked and listed */
	struct model_field fields[7];
};

struct model_command_table {
	const struct model_command *commands;
	size_t count;
};

struct model_controller {
	enum model_part part;
	const char *name;
	struct oledrig_ram_shape ram;
	uint8_t column_mask; /* the width of the column counter, which may count past the RAM */
	uint8_t min_multiplex;
	bool arguments_are_data; /* they come with D/C# high, and the RAM needs opening */
	unsigned oscillator_khz; /* typical, at the reset code */
	unsigned line_overhead_clocks;
	struct model_command_table tables[2];
	struct model_registers at_reset; /* less the window and the view's sizes */
	struct oledrig_glass usual_glass;
};

extern const struct model_controller model_ssd1306, model_ssd1309, model_ssd1322, model_ssd1362;

static inline bool model_is_mono(const struct model_controller *controller)
{
	return controller->ram.cell_height > 1;
}

static inline unsigned model_lines(const struct model_controller *controller)
{
	return controller->ram.rows * controller->ram.cell_height;
}

static inline unsigned model_segments(const struct model_controller *controller)
{
	return controller->ram.columns * controller->ram.cell_width;
}

static inline const char *model_row_word(const struct model_controller *controller)
{
	return model_is_mono(controller) ? "page" : "row";
}

/* ---- parser.c ---- */

struct model_parser {
	const struct model_command *by_opcode[256];
	const struct model_command *pending; /* waiting for arguments */
	uint8_t bytes[1 + MAX_ARGUMENTS];
	unsigned length;
	uint64_t began_ps;
	uint64_t stray_bytes; /* data that came while it waited */
	bool has_opcode;
	uint64_t bytes_since_opcode;
	bool carried_out[256]; /* by opcode, since the last reset */
	uint8_t latest_arguments[256][MAX_ARGUMENTS];
	uint8_t undefined_status; /* what this part returns in the bits that no datasheet defines */
};

void model_index_commands(struct oledrig_model *model);
void model_take_byte(struct oledrig_model *model, bool dc, uint8_t byte);
uint8_t model_give_byte(struct oledrig_model *model, bool dc);

/* Drops a command that still lacks arguments, and warns that `cause` cut it short. */
void model_abandon_command(struct oledrig_model *model, const char *cause);

/* Warns about the command being carried out. */
void model_out_of_range(struct oledrig_model *model, const char *reason);

void model_reset_chip(struct oledrig_model *model);

/* As a reset, and the RAM turns to noise. */
void model_lose_state(struct oledrig_model *model);

/* ---- ram.c ---- */

enum model_cell_history { CELL_UNWRITTEN, CELL_BLANK, CELL_INKED };

/* Cells lie in SEG order. In a gray one, the highest nibble is the lowest SEG. */
struct model_ram {
	bool was_read;
	uint16_t cells[MAX_CELLS];
	uint8_t history[MAX_CELLS]; /* what the host last wrote, whatever a fault made of it */
};

/* Where a column address, and the bits of a cell, go under a remap. Each is its own inverse. */
unsigned model_map_column(const struct model_controller *controller,
			  const struct model_registers *registers, unsigned column);
uint16_t model_map_bits(const struct model_controller *controller,
			const struct model_registers *registers, uint16_t bits);

void model_scramble_ram(struct oledrig_model *model);
void model_write_ram(struct oledrig_model *model, uint8_t byte);
uint8_t model_read_ram(struct oledrig_model *model);

/* Call it when a command moves the pointer: the next read is a dummy again. */
void model_pointer_moved(struct oledrig_model *model);

/* ---- motion.c ---- */

/* Applies the scroll and fade steps that are due. */
void model_catch_up(struct oledrig_model *model);
bool model_is_faded_out(const struct oledrig_model *model);

#endif
