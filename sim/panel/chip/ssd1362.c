/* The SSD1362: 256 x 64 x 4, with two pixels to a column address. */
#include "chip/commands.h"

enum { LINEAR_GS15_CLOCKS = 180, MIN_GS15_CLOCKS = 141 };

static void remap(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_registers *registers = &model->registers;
	struct model_view *view = &registers->view;

	registers->column_remap = bytes[1] & 0x01;
	registers->nibble_remap = bytes[1] & 0x02;
	registers->addressing = bytes[1] & 0x04 ? ADDRESS_VERTICAL : ADDRESS_HORIZONTAL;
	view->com_reversed = bytes[1] & 0x10;
	view->seg_split = bytes[1] & 0x40;
	view->seg_swapped = bytes[1] & 0x80;
	model_describe(model, "remap: %s increment%s%s%s%s%s",
		       bytes[1] & 0x04 ? "vertical" : "horizontal",
		       registers->column_remap ? ", columns mirrored" : "",
		       registers->nibble_remap ? ", nibbles remapped" : "",
		       view->com_reversed ? ", COM scan reversed" : "",
		       view->seg_split ? ", SEG split" : "",
		       view->seg_swapped ? ", SEG left and right swapped" : "");
}

static void display_mode(struct oledrig_model *model, const uint8_t *bytes)
{
	static const enum model_override overrides[] = {SHOW_RAM, SHOW_ALL_ON, SHOW_ALL_OFF,
							SHOW_RAM};

	model_display_mode(model, overrides[bytes[0] & 3], bytes[0] == 0xa7);
}

static void reference_current(struct oledrig_model *model, const uint8_t *bytes)
{
	model_describe(model, "%s IREF", bytes[1] & 0x10 ? "internal" : "external");
}

static void phases(struct oledrig_model *model, const uint8_t *bytes)
{
	model_set_phases(model, 2 * (bytes[1] & 0x0f), 2 * (bytes[1] >> 4));
}

static void gray_table(struct oledrig_model *model, const uint8_t *bytes)
{
	model_check_gray_table(model, bytes);
	if (bytes[15] < MIN_GS15_CLOCKS)
		model_out_of_range(model, "the last entry must exceed 140");
	model->registers.longest_pulse_clocks = bytes[15];
}

static void linear_gray_table(struct oledrig_model *model, const uint8_t *bytes)
{
	(void)bytes;
	model->registers.longest_pulse_clocks = LINEAR_GS15_CLOCKS;
}

/* clang-format off */
#define COLUMN RANGE(0, 127)
#define ROW RANGE(0, 63)

static const struct model_command commands[] = {
	{0x15, 0x15,  2, "column window",            model_column_window,  {COLUMN, COLUMN}},
	{0x23, 0x23,  1, "fade",                     model_fade,           {BITS(0x3f, 0)}},
	{0x75, 0x75,  2, "row window",               model_row_window,     {ROW, ROW}},
	{0x81, 0x81,  1, "contrast",                 model_contrast,       {RANGE(1, 255)}},
	{0xa0, 0xa0,  1, "remap",                    remap,                {BITS(0xd7, 0)}},
	{0xa1, 0xa1,  1, "start line",               model_start_line,     {ROW}},
	{0xa2, 0xa2,  1, "display offset",           model_display_offset, {ROW}},
	{0xa3, 0xa3,  2, "scroll area",              model_scroll_area,    {ROW, RANGE(0, 64)}},
	{0xa4, 0xa4,  0, "normal display",           display_mode,         {ANY}},
	{0xa5, 0xa5,  0, "all pixels on",            display_mode,         {ANY}},
	{0xa6, 0xa6,  0, "all pixels off",           display_mode,         {ANY}},
	{0xa7, 0xa7,  0, "inverse display",          display_mode,         {ANY}},
	{0xa8, 0xa8,  1, "multiplex ratio",          model_multiplex,      {RANGE(3, 63)}},
	{0xab, 0xab,  1, "VDD regulator",            model_regulator,      {RANGE(0, 1)}},
	{0xad, 0xad,  1, "IREF source",              reference_current,    {BITS(0x10, 0x8e)}},
	{0xae, 0xaf,  0, "display off or on",        model_display_power,  {ANY}},
	{0xb1, 0xb1,  1, "phase lengths",            phases,               {ANY}},
	{0xb3, 0xb3,  1, "clock",                    model_binary_clock,   {ANY}},
	{0xb5, 0xb5,  1, "GPIO",                     NULL,                 {RANGE(0, 15)}},
	{0xb6, 0xb6,  1, "second pre-charge period", NULL,                 {RANGE(1, 15)}},
	{0xb8, 0xb8, 15, "gray table",               gray_table,           {RANGE(1, 255)}},
	{0xb9, 0xb9,  0, "linear gray table",        linear_gray_table,    {ANY}},
	{0xbc, 0xbc,  1, "pre-charge level",         NULL,                 {RANGE(0, 31)}},
	{0xbd, 0xbd,  1, "pre-charge capacitor",     NULL,                 {RANGE(0, 1)}},
	{0xbe, 0xbe,  1, "VCOMH level",              NULL,                 {RANGE(0, 7)}},
	{0xfd, 0xfd,  1, "command lock",             model_lock,           {BITS(0x04, 0x12)}},
};
/* clang-format on */

const struct model_controller model_ssd1362 = {
	.part = PART_SSD1362,
	.name = "SSD1362",
	.ram = {.columns = 128, .rows = 64, .cell_bytes = 1, .cell_width = 2, .cell_height = 1},
	.column_mask = 0x7f,
	.min_multiplex = 4,
	.oscillator_khz = 1400,
	.line_overhead_clocks = 15,
	.tables = {{commands, COUNT_OF(commands)}},
	.at_reset = {.view.seg_split = true,
		     .oscillator_code = 10,
		     .divider = 2,
		     .phase_clocks = 20,
		     .longest_pulse_clocks = LINEAR_GS15_CLOCKS},
	.usual_glass = {"ssd1362", 256, 64, 0, 1, {0xa0, 0xc3}, .upright_length = 2},
};
