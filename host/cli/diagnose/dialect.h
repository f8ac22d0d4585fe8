/*
 * Just enough of each command set to address the RAM by raw bytes. The library's own calls will not
 * do, as a diagnosis also speaks to a module as if it had another controller, or crossed wires.
 */
#ifndef OLEDRIG_CLI_DIAGNOSE_DIALECT_H
#define OLEDRIG_CLI_DIAGNOSE_DIALECT_H

#include "diagnose/tester.h"

struct raw_command {
	uint8_t length; /* 0 where the controller needs none */
	uint8_t bytes[3];
};

struct dialect {
	const char *controllers; /* for people */
	uint8_t last_column, cell_bytes;
	uint8_t column_opcode, row_opcode;
	bool arguments_are_data;
	struct raw_command open_write, open_read;
	struct raw_command along_rows;	 /* makes the window commands work */
	struct raw_command plain_layout; /* the RAM layout that a reset leaves */
	struct raw_command other_layout; /* one under which a row's bytes are stored otherwise */
	uint8_t mirror_bit, nibble_bit;	 /* in the argument of a gray controller's layout command */
};

enum { DIALECT_MONO, DIALECT_SSD1322, DIALECT_SSD1362, DIALECT_COUNT, MOST_CELL_BYTES = 2 };

extern const struct dialect dialects[DIALECT_COUNT];

/* Every controller that a profile may name has one. */
const struct dialect *dialect_of(const char *controller);

/* How the RAM under a glass's upright commands differs from the RAM after a reset. */
struct layout {
	bool mirrored;	       /* columns count from the other end */
	bool nibbles_reversed; /* within each cell */
};

struct layout upright_layout(const struct oledrig_glass *glass);

/* One way to speak to the module. */
struct voice {
	struct tester *tester;
	const struct dialect *dialect;
	uint8_t crossed; /* no data lines, or two whose bits are exchanged in every command */
	bool reversed;	 /* all eight are, end for end */
};

/* The profile's own dialect, over straight wires. */
struct voice usual_voice(struct tester *tester);

void voice_command(const struct voice *voice, struct raw_command command);

/* Readies the module for the calls below. */
void voice_prepare(const struct voice *voice);

/* The same after a reset, which gets a module out of whatever a misheard command put it in. */
void voice_restart(const struct voice *voice);

/* After these, data bytes run along `row` from `column`. For reads, a dummy byte comes first. */
void voice_begin_write(const struct voice *voice, unsigned column, unsigned row);
void voice_begin_read(const struct voice *voice, unsigned column, unsigned row);

enum { MOST_ROW_BYTES = 240 };

void voice_write(const struct voice *voice, unsigned column, unsigned row, const uint8_t *bytes,
		 size_t length);

/* Whether the RAM holds these bytes, MOST_ROW_BYTES at most. */
bool voice_finds(const struct voice *voice, unsigned column, unsigned row, const uint8_t *bytes,
		 size_t length);

/* Experiments are tried in this many places, so that a bad RAM cell is not taken for a bad wire. */
enum { PLACE_COUNT = 3 };

unsigned place_row(unsigned place);

/*
 * Whether commands and data both get through, with every data line in its own place. Data alone
 * cannot show that: crossed lines uncross it on the way back.
 */
bool voice_is_understood_at(const struct voice *voice, unsigned place);

/* The same in any place, each after a restart. */
bool voice_is_understood(const struct voice *voice);

#endif
