/* From the datasheets: SSD1306 Rev 1.5, SSD1309 Rev 1.1, SSD1322 Rev 1.2 and SSD1362 Rev 1.0. */
#include "controller.h"

#include <strings.h>

enum { EVERY_BUS = (1 << OLEDRIG_BUS_COUNT) - 1 };

static const struct controller controllers[] = {
	{
		.id = CONTROLLER_SSD1306,
		.name = "ssd1306",
		.ram = {.columns = 128,
			.rows = 8,
			.cell_bytes = 1,
			.cell_width = 1,
			.cell_height = 8},
		.levels = 2,
		.buses = EVERY_BUS,
		.fewest_rows = 16,
		.most_arguments = 6,
		.contrast_opcode = 0x81,
		.normal_opcode = 0xa6,
		.multiplex_opcode = 0xa8,
	},
	{
		.id = CONTROLLER_SSD1309,
		.name = "ssd1309",
		.ram = {.columns = 128,
			.rows = 8,
			.cell_bytes = 1,
			.cell_width = 1,
			.cell_height = 8},
		.levels = 2,
		.buses = EVERY_BUS,
		.fewest_rows = 16,
		.most_arguments = 7,
		.has_lock = true,
		.contrast_opcode = 0x81,
		.normal_opcode = 0xa6,
		.multiplex_opcode = 0xa8,
	},
	{
		.id = CONTROLLER_SSD1322,
		.name = "ssd1322",
		.ram = {.columns = 120,
			.rows = 128,
			.cell_bytes = 2,
			.cell_width = 4,
			.cell_height = 1},
		.levels = 16,
		.buses = EVERY_BUS & ~(1 << OLEDRIG_BUS_I2C),
		.fewest_rows = 16,
		.most_arguments = 15,
		.arguments_are_data = true,
		.has_lock = true,
		.contrast_opcode = 0xc1,
		.normal_opcode = 0xa6,
		.multiplex_opcode = 0xca,
	},
	{
		.id = CONTROLLER_SSD1362,
		.name = "ssd1362",
		.ram = {.columns = 128,
			.rows = 64,
			.cell_bytes = 1,
			.cell_width = 2,
			.cell_height = 1},
		.levels = 16,
		.buses = EVERY_BUS,
		.fewest_rows = 4,
		.most_arguments = 15,
		.has_lock = true,
		.grounds_d2_on_spi = true,
		.contrast_opcode = 0x81,
		.normal_opcode = 0xa4,
		.multiplex_opcode = 0xa8,
	},
};

const struct controller *controller_find(const char *name)
{
	for (size_t i = 0; i < sizeof controllers / sizeof *controllers; i++)
		if (strcasecmp(name, controllers[i].name) == 0)
			return &controllers[i];
	return NULL;
}

int controller_data_arguments(const struct controller *controller, uint8_t opcode)
{
	static const uint8_t ssd1322[][2] = {
		{0x00, 0}, {0x15, 2},  {0x5c, 0}, {0x5d, 0}, {0x75, 2}, {0xa0, 2}, {0xa1, 1},
		{0xa2, 1}, {0xa4, 0},  {0xa5, 0}, {0xa6, 0}, {0xa7, 0}, {0xa8, 2}, {0xa9, 0},
		{0xab, 1}, {0xae, 0},  {0xaf, 0}, {0xb1, 1}, {0xb3, 1}, {0xb4, 2}, {0xb5, 1},
		{0xb6, 1}, {0xb8, 15}, {0xb9, 0}, {0xbb, 1}, {0xbe, 1}, {0xc1, 1}, {0xc7, 1},
		{0xca, 1}, {0xd1, 2},  {0xfd, 1},
	};

	if (!controller->arguments_are_data)
		return 0;
	for (size_t i = 0; i < sizeof ssd1322 / sizeof *ssd1322; i++)
		if (ssd1322[i][0] == opcode)
			return ssd1322[i][1];
	return -1;
}
