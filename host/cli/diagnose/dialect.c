/* From the datasheets: SSD1306 Rev 1.5, SSD1309 Rev 1.1, SSD1322 Rev 1.2 and SSD1362 Rev 1.0. */
#include "diagnose/dialect.h"

#include <string.h>

const struct dialect dialects[DIALECT_COUNT] = {
	[DIALECT_MONO] =
		{
			.controllers = "ssd1306 or ssd1309",
			.last_column = 127,
			.cell_bytes = 1,
			.column_opcode = 0x21,
			.row_opcode = 0x22,
			.along_rows = {2, {0x20, 0x00}},
			.plain_layout = {1, {0xa0}},
			.other_layout = {1, {0xa1}},
		},
	[DIALECT_SSD1322] =
		{
			.controllers = "ssd1322",
			.last_column = 119,
			.cell_bytes = 2,
			.column_opcode = 0x15,
			.row_opcode = 0x75,
			.arguments_are_data = true,
			.open_write = {1, {0x5c}},
			.open_read = {1, {0x5d}},
			.plain_layout = {3, {0xa0, 0x00, 0x01}},
			.other_layout = {3, {0xa0, 0x04, 0x01}},
			.mirror_bit = 0x02,
			.nibble_bit = 0x04,
		},
	[DIALECT_SSD1362] =
		{
			.controllers = "ssd1362",
			.last_column = 127,
			.cell_bytes = 1,
			.column_opcode = 0x15,
			.row_opcode = 0x75,
			.plain_layout = {2, {0xa0, 0x40}},
			.other_layout = {2, {0xa0, 0x42}},
			.mirror_bit = 0x01,
			.nibble_bit = 0x02,
		},
};

const struct dialect *dialect_of(const char *controller)
{
	const struct dialect *dialect = dialects;

	while (dialect < dialects + DIALECT_COUNT - 1 && !strstr(dialect->controllers, controller))
		dialect++;
	return dialect;
}

struct layout upright_layout(const struct oledrig_glass *glass)
{
	const struct dialect *dialect = dialect_of(glass->controller);
	const uint8_t *at = glass->upright, *end = at + glass->upright_length;
	struct layout layout = {0};

	/* No other upright command takes an argument as large as these opcodes. */
	for (; at < end; at++) {
		if (dialect == &dialects[DIALECT_MONO] && (*at == 0xa0 || *at == 0xa1)) {
			layout.mirrored = *at == 0xa1;
		} else if (*at == 0xa0 && ++at < end) {
			layout.mirrored = *at & dialect->mirror_bit;
			layout.nibbles_reversed = *at & dialect->nibble_bit;
		}
	}
	/* The SSD1322 mirrors pixels, where the SSD1362 mirrors cells. */
	if (dialect == &dialects[DIALECT_SSD1322])
		layout.nibbles_reversed ^= layout.mirrored;
	return layout;
}

struct voice usual_voice(struct tester *tester)
{
	return (struct voice){.tester = tester, .dialect = tester->dialect};
}

static uint8_t exchange_bits(uint8_t byte, uint8_t pair)
{
	bool alike = (byte & pair) == 0 || (byte & pair) == pair;

	return alike ? byte : byte ^ pair;
}

static uint8_t as_spoken(const struct voice *voice, uint8_t byte)
{
	for (unsigned bit = 0; voice->reversed && bit < 4; bit++)
		byte = exchange_bits(byte, 0x01 << bit | 0x80 >> bit);
	return exchange_bits(byte, voice->crossed);
}

void voice_command(const struct voice *voice, struct raw_command command)
{
	struct tester *tester = voice->tester;

	for (unsigned i = 0; i < command.length; i++) {
		uint8_t byte = as_spoken(voice, command.bytes[i]);

		if (i > 0 && voice->dialect->arguments_are_data)
			RIG_CALL(tester, oledrig_write_data(tester->rig, &byte, 1));
		else
			RIG_CALL(tester, oledrig_write_command(tester->rig, &byte, 1));
	}
}

void voice_prepare(const struct voice *voice)
{
	voice_command(voice, voice->dialect->plain_layout);
	voice_command(voice, voice->dialect->along_rows);
}

void voice_restart(const struct voice *voice)
{
	RIG_CALL(voice->tester, oledrig_reset(voice->tester->rig));
	voice_prepare(voice);
}

static void point_at(const struct voice *voice, unsigned column, unsigned row)
{
	const struct dialect *dialect = voice->dialect;

	voice_command(voice, (struct raw_command){3, {dialect->row_opcode, row, row}});
	voice_command(voice, (struct raw_command){
				     3, {dialect->column_opcode, column, dialect->last_column}});
}

void voice_begin_write(const struct voice *voice, unsigned column, unsigned row)
{
	point_at(voice, column, row);
	voice_command(voice, voice->dialect->open_write);
}

void voice_begin_read(const struct voice *voice, unsigned column, unsigned row)
{
	point_at(voice, column, row);
	voice_command(voice, voice->dialect->open_read);
}

void voice_write(const struct voice *voice, unsigned column, unsigned row, const uint8_t *bytes,
		 size_t length)
{
	voice_begin_write(voice, column, row);
	RIG_CALL(voice->tester, oledrig_write_data(voice->tester->rig, bytes, length));
}

bool voice_finds(const struct voice *voice, unsigned column, unsigned row, const uint8_t *bytes,
		 size_t length)
{
	uint8_t read[1 + MOST_ROW_BYTES] = {0};

	voice_begin_read(voice, column, row);
	RIG_CALL(voice->tester, oledrig_read_data(voice->tester->rig, read, 1 + length));
	return memcmp(read + 1, bytes, length) == 0;
}

/* A base column and its seven neighbours, one address bit away each, are marked. */
static const struct {
	uint8_t column, row;
} places[PLACE_COUNT] = {{0x00, 0}, {0x07, 3}, {0x19, 6}};

enum { MARK_COUNT = 8, MARKED_COLUMNS = 96 };

unsigned place_row(unsigned place)
{
	return places[place].row;
}

static unsigned marked_column(unsigned place, unsigned mark)
{
	return places[place].column ^ (1u << mark >> 1);
}

/*
 * The row is written in one run from column 0, an address that no crossing can change. Each mark is
 * then fetched by its own address, which pins down D0 to D6, and so D7. Between them the marks put
 * both levels on every line.
 */
bool voice_is_understood_at(const struct voice *voice, unsigned place)
{
	size_t cell_bytes = voice->dialect->cell_bytes;
	uint8_t row[MARKED_COLUMNS * MOST_CELL_BYTES], salt;

	tester_noise(voice->tester, &salt, 1);
	memset(row, ~salt, sizeof row);
	for (unsigned mark = 0; mark < MARK_COUNT; mark++)
		memset(row + marked_column(place, mark) * cell_bytes, salt ^ 1 << mark, cell_bytes);
	voice_write(voice, 0, place_row(place), row, MARKED_COLUMNS * cell_bytes);

	for (unsigned mark = MARK_COUNT; mark--;) {
		unsigned column = marked_column(place, mark);

		if (!voice_finds(voice, column, place_row(place), row + column * cell_bytes,
				 cell_bytes))
			return false;
	}
	return true;
}

bool voice_is_understood(const struct voice *voice)
{
	for (unsigned place = 0; place < PLACE_COUNT; place++) {
		voice_restart(voice);
		if (voice_is_understood_at(voice, place))
			return true;
	}
	return false;
}
