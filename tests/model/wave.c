#include "model/wave.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LEISURE_PS = 3000000, MOST_EVENTS = 2048 };

struct event {
	uint64_t time_ps;
	size_t order;
	char pin[8], value[8];
};

uint64_t wave_time_ps;

static struct oledrig_model_pins pins;
static struct event events[MOST_EVENTS];
static size_t event_count;

static void set(const char *pin, const char *value)
{
	if (event_count == MOST_EVENTS)
		ck_abort_msg("the wave is too long");

	struct event *event = &events[event_count];
	*event = (struct event){.time_ps = wave_time_ps, .order = event_count++};
	snprintf(event->pin, sizeof event->pin, "%.7s", pin);
	snprintf(event->value, sizeof event->value, "%.7s", value);
}

static void set_and_rest(const char *pin, const char *value)
{
	set(pin, value);
	wave_time_ps += LEISURE_PS;
}

static void clock_bit(bool bit)
{
	set_and_rest("sda", bit ? "1" : "0");
	set_and_rest("clk", "1");
	set_and_rest("clk", "0");
}

static void write_byte(const char *hex)
{
	bool is_8080 = part_config.bus == OLEDRIG_BUS_8080;

	if (!is_8080 && part_config.bus != OLEDRIG_BUS_6800) {
		for (int bit = 7; bit >= 0; bit--)
			clock_bit(strtoul(hex, NULL, 16) >> bit & 1);
		return;
	}
	set_and_rest("d", hex);
	set_and_rest(is_8080 ? "wr" : "e", is_8080 ? "0" : "1");
	set_and_rest(is_8080 ? "wr" : "e", is_8080 ? "1" : "0");
}

static void assign(const char *name, const char *value)
{
	if (strcmp(name, "byte") == 0)
		write_byte(value);
	else if (strcmp(name, "bits") == 0)
		for (const char *bit = value; *bit; bit++)
			clock_bit(*bit == '1');
	else
		set(name, value);
}

static uint64_t duration_ps(const char *word)
{
	char *unit;
	uint64_t number = strtoull(word, &unit, 10);

	if (unit == word)
		ck_abort_msg("bad word '%s'", word);
	if (*unit == 'p')
		return number;
	return number * (*unit == 'm' ? MS : *unit == 'u' ? MS / 1000 : 1000);
}

static uint16_t mask_of(const char *pin)
{
	static const struct {
		const char *name;
		unsigned number;
	} names[] = {
		{"clk", 0},
		{"sda", 1},
		{"cs", OLEDRIG_PIN_CS},
		{"dc", OLEDRIG_PIN_DC},
		{"wr", OLEDRIG_PIN_WR},
		{"rw", OLEDRIG_PIN_WR},
		{"rd", OLEDRIG_PIN_RD},
		{"e", OLEDRIG_PIN_RD},
		{"res", OLEDRIG_PIN_RES},
	};

	for (int i = 0; i < LENGTH(names); i++)
		if (strcmp(pin, names[i].name) == 0)
			return 1 << names[i].number;
	if (strcmp(pin, "d") != 0 && strcmp(pin, "part") != 0)
		ck_abort_msg("no pin '%s'", pin);
	return 0xff;
}

static void apply(const struct event *event)
{
	bool is_unknown = event->value[0] == 'x' || event->value[0] == 'z';
	unsigned value = strtoul(event->value, NULL, 16);

	if (event->pin[0] == 'v') {
		*(event->pin[1] == 'd' ? &pins.vdd : &pins.vcc) = value;
		return;
	}

	uint16_t mask = mask_of(event->pin);
	pins.levels = (pins.levels & ~mask) | (mask == 0xff ? value : value * mask);
	pins.unknown = (pins.unknown & ~mask) | (is_unknown ? mask : 0);
	pins.floating = (pins.floating & ~mask) | (event->value[0] == 'z' ? mask : 0);
	if (mask == 0xff)
		pins.driven = event->pin[0] == 'd' && event->value[0] != 'z' ? 0xff : 0;
}

static int by_time(const void *left, const void *right)
{
	const struct event *a = left, *b = right;

	if (a->time_ps != b->time_ps)
		return a->time_ps < b->time_ps ? -1 : 1;
	return a->order < b->order ? -1 : 1;
}

void play_with_interval(const char *wave, int64_t interval_ps)
{
	char *copy = strdup(wave), *rest = copy;
	uint64_t mark_ps = wave_time_ps;

	event_count = 0;
	for (char *word; (word = strsep(&rest, " "));) {
		char *equals = strchr(word, '=');

		if (equals) {
			*equals = '\0';
			assign(word, equals + 1);
		} else if (*word == '@') {
			mark_ps = wave_time_ps;
		} else if (*word == '*') {
			wave_time_ps = mark_ps + interval_ps;
		} else {
			wave_time_ps += *word == '.' ? LEISURE_PS : duration_ps(word);
		}
	}
	free(copy);

	/* A negative interval puts changes out of order. */
	qsort(events, event_count, sizeof *events, by_time);
	for (size_t i = 0; i < event_count; i++) {
		apply(&events[i]);
		if (i + 1 == event_count || events[i + 1].time_ps != events[i].time_ps)
			oledrig_model_set_pins(part, events[i].time_ps, &pins);
	}
}

void play(const char *wave)
{
	play_with_interval(wave, 0);
}

static void begin(struct oledrig_model_config config)
{
	make_part(config);
	pins = (struct oledrig_model_pins){.driven = config.bus == OLEDRIG_BUS_I2C ? 0 : 0xff};
	wave_time_ps = 0;
}

void begin_unpowered(struct oledrig_model_config config)
{
	begin(config);
	play("vdd=0 .");
}

void begin_idle(struct oledrig_model_config config)
{
	static const char *const idle[OLEDRIG_BUS_COUNT] = {
		"res=1 cs=1 wr=1 rd=1 .", "res=1 cs=1 .",	 "res=1 cs=1 .",
		"res=1 cs=1 .",		  "res=1 clk=1 sda=1 .",
	};

	config.assume_powered = config.assume_reset = true;
	begin(config);
	play(idle[config.bus]);
}

void begin_on_bus(const char *controller, enum oledrig_bus bus)
{
	struct oledrig_model_config config = usual_config(controller);

	config.bus = bus;
	begin_idle(config);
}
