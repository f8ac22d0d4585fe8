/* The SSD1306 and SSD1309: 128 x 64 x 1, in pages of eight rows. */
#include "chip/commands.h"

/* The datasheets give these three for page mode only, but u8g2 relies on them in any mode. */
static void column_nibble(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_registers *registers = &model->registers;
	unsigned shift = bytes[0] & 0x10 ? 4 : 0;
	unsigned kept = registers->page_mode_column & ~(0x0f << shift);

	if (bytes[0] >= 0x18)
		model_out_of_range(model, "the last column is 127");
	registers->page_mode_column =
		(kept | (bytes[0] & 0x0f) << shift) & model->controller->column_mask;
	registers->column.at = registers->page_mode_column;
	model_pointer_moved(model);
	model_describe(model, "column %s nibble, giving column %u", shift ? "high" : "low",
		       registers->column.at);
}

static void page(struct oledrig_model *model, const uint8_t *bytes)
{
	model->registers.row.at = bytes[0] & 7;
	model_pointer_moved(model);
	model_describe(model, "page %u", bytes[0] & 7);
}

static void addressing(struct oledrig_model *model, const uint8_t *bytes)
{
	static const char *const names[] = {"horizontal", "vertical", "page", "invalid"};
	unsigned mode = bytes[1] & 3;

	if (mode <= ADDRESS_PAGE)
		model->registers.addressing = mode;
	model_pointer_moved(model);
	model_describe(model, "%s addressing", names[mode]);
}

static void segment_remap(struct oledrig_model *model, const uint8_t *bytes)
{
	model->registers.column_remap = bytes[0] & 1;
	model_describe(model, "column 0 goes to SEG%u", bytes[0] & 1 ? 127 : 0);
}

static void all_on(struct oledrig_model *model, const uint8_t *bytes)
{
	model->registers.override = bytes[0] & 1 ? SHOW_ALL_ON : SHOW_RAM;
}

static void inverse(struct oledrig_model *model, const uint8_t *bytes)
{
	model->registers.inverse = bytes[0] & 1;
}

static void scan_direction(struct oledrig_model *model, const uint8_t *bytes)
{
	model->registers.view.com_reversed = bytes[0] & 0x08;
}

static void com_pins(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_view *view = &model->registers.view;

	view->com_split = bytes[1] & 0x10;
	view->com_swapped = bytes[1] & 0x20;
	model_describe(model, "COM pins %s%s", view->com_split ? "alternate" : "in sequence",
		       view->com_swapped ? ", left and right swapped" : "");
}

static void clock_setup(struct oledrig_model *model, const uint8_t *bytes)
{
	model_set_clock(model, bytes[1] >> 4, (bytes[1] & 0x0f) + 1);
}

static void phases(struct oledrig_model *model, const uint8_t *bytes)
{
	model_set_phases(model, bytes[1] & 0x0f, bytes[1] >> 4);
}

static void charge_pump(struct oledrig_model *model, const uint8_t *bytes)
{
	if (!(bytes[1] & 0x10))
		return;
	model_power_set_pump(model, bytes[1] & 0x04);
	model_describe(model, "charge pump %s", bytes[1] & 0x04 ? "on" : "off");
}

static void zoom(struct oledrig_model *model, const uint8_t *bytes)
{
	struct model_view *view = &model->registers.view;

	view->zoom = bytes[1] & 1;
	if (view->zoom && !view->com_split)
		model_out_of_range(model, "zoom needs alternate COM pins, DA 12");
	model_describe(model, "zoom %s", view->zoom ? "on" : "off");
}

/* clang-format off */
#define ZERO BITS(0, 0)
#define PAGE RANGE(0, 7)
#define INTERVAL RANGE(0, 7)
#define COLUMN RANGE(0, 127)
#define LINE RANGE(0, 63)

static const struct model_command shared_commands[] = {
	{0x00, 0x1f, 0, "column nibble",      column_nibble,        {ANY}},
	{0x20, 0x20, 1, "addressing mode",    addressing,           {RANGE(0, 2)}},
	{0x21, 0x21, 2, "column window",      model_column_window,  {COLUMN, COLUMN}},
	{0x22, 0x22, 2, "page window",        model_row_window,     {PAGE, PAGE}},
	{0x2e, 0x2e, 0, "stop scrolling",     model_stop_scroll,    {ANY}},
	{0x2f, 0x2f, 0, "start scrolling",    model_start_scroll,   {ANY}},
	{0x40, 0x7f, 0, "start line",         model_start_line,     {ANY}},
	{0x81, 0x81, 1, "contrast",           model_contrast,       {ANY}},
	{0xa0, 0xa1, 0, "segment remap",      segment_remap,        {ANY}},
	{0xa3, 0xa3, 2, "scroll area",        model_scroll_area,    {LINE, RANGE(0, 64)}},
	{0xa4, 0xa4, 0, "show the RAM",       all_on,               {ANY}},
	{0xa5, 0xa5, 0, "all pixels on",      all_on,               {ANY}},
	{0xa6, 0xa6, 0, "normal display",     inverse,              {ANY}},
	{0xa7, 0xa7, 0, "inverse display",    inverse,              {ANY}},
	{0xa8, 0xa8, 1, "multiplex ratio",    model_multiplex,      {RANGE(15, 63)}},
	{0xae, 0xaf, 0, "display off or on",  model_display_power,  {ANY}},
	{0xb0, 0xb7, 0, "page",               page,                 {ANY}},
	{0xc0, 0xc0, 0, "COM scan normal",    scan_direction,       {ANY}},
	{0xc8, 0xc8, 0, "COM scan reversed",  scan_direction,       {ANY}},
	{0xd3, 0xd3, 1, "display offset",     model_display_offset, {LINE}},
	{0xd5, 0xd5, 1, "clock",              clock_setup,          {ANY}},
	{0xd9, 0xd9, 1, "phase lengths",      phases,               {ANY}},
	{0xda, 0xda, 1, "COM pins",           com_pins,             {BITS(0x30, 0x02)}},
	{0xe3, 0xe3, 0, "no operation",       NULL,                 {ANY}},
};

static const struct model_command ssd1306_commands[] = {
	{0x23, 0x23, 1, "fade",               model_fade,           {BITS(0x3f, 0)}},
	{0x26, 0x27, 6, "horizontal scroll",  model_horizontal_scroll,
		{ZERO, PAGE, INTERVAL, PAGE, ZERO, BITS(0, 0xff)}},
	{0x29, 0x2a, 5, "diagonal scroll",    model_diagonal_scroll,
		{ZERO, PAGE, INTERVAL, PAGE, LINE}},
	{0x8d, 0x8d, 1, "charge pump",        charge_pump,          {BITS(0x04, 0x10)}},
	{0xd6, 0xd6, 1, "zoom",               zoom,                 {RANGE(0, 1)}},
	{0xdb, 0xdb, 1, "VCOMH level",        NULL,                 {BITS(0x30, 0)}},
};

static const struct model_command ssd1309_commands[] = {
	{0x26, 0x27, 7, "horizontal scroll",  model_horizontal_scroll,
		{ZERO, PAGE, INTERVAL, PAGE, ZERO, COLUMN, COLUMN}},
	{0x29, 0x2a, 7, "diagonal scroll",    model_diagonal_scroll,
		{RANGE(0, 1), PAGE, INTERVAL, PAGE, LINE, COLUMN, COLUMN}},
	{0x2c, 0x2d, 7, "scroll one column",  model_nudge,
		{ZERO, PAGE, BITS(0, 1), PAGE, ZERO, COLUMN, COLUMN}},
	{0xdb, 0xdb, 1, "VCOMH level",        NULL,                 {BITS(0x3c, 0)}},
	{0xdc, 0xdc, 1, "GPIO",               NULL,                 {RANGE(0, 3)}},
	{0xfd, 0xfd, 1, "command lock",       model_lock,           {BITS(0x04, 0x12)}},
};
/* clang-format on */

const struct model_controller model_ssd1306 = {
	.part = PART_SSD1306,
	.name = "SSD1306",
	.ram = {.columns = 128, .rows = 8, .cell_bytes = 1, .cell_width = 1, .cell_height = 8},
	.column_mask = 0x7f,
	.min_multiplex = 16,
	.oscillator_khz = 370,
	.line_overhead_clocks = 50,
	.tables = {{shared_commands, COUNT_OF(shared_commands)},
		   {ssd1306_commands, COUNT_OF(ssd1306_commands)}},
	.at_reset = {.addressing = ADDRESS_PAGE,
		     .view.com_split = true,
		     .oscillator_code = 8,
		     .divider = 1,
		     .phase_clocks = 4},
	.usual_glass = {"ssd1306", 128, 64, 0, 1, {0xa1, 0xc8, 0xda, 0x12}, .upright_length = 4},
};

const struct model_controller model_ssd1309 = {
	.part = PART_SSD1309,
	.name = "SSD1309",
	.ram = {.columns = 128, .rows = 8, .cell_bytes = 1, .cell_width = 1, .cell_height = 8},
	.column_mask = 0xff,
	.min_multiplex = 16,
	.oscillator_khz = 450,
	.line_overhead_clocks = 65,
	.tables = {{shared_commands, COUNT_OF(shared_commands)},
		   {ssd1309_commands, COUNT_OF(ssd1309_commands)}},
	.at_reset = {.addressing = ADDRESS_PAGE,
		     .view.com_split = true,
		     .oscillator_code = 7,
		     .divider = 1,
		     .phase_clocks = 4},
	.usual_glass = {"ssd1309", 128, 64, 0, 1, {0xa1, 0xc8, 0xda, 0x12}, .upright_length = 4},
};
