#include "diagnose/tester.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "diagnose/dialect.h"

enum { WATCHDOG_MS = 5000 };

bool tester_stopped(const struct tester *tester)
{
	return tester->status != EXIT_DONE || cli_interrupted();
}

void tester_begin(struct tester *tester, struct session *session)
{
	*tester = (struct tester){
		.session = session,
		.rig = session->rig,
		.dialect = dialect_of(session->panel->glass.controller),
		.safe_clocks = GENTLE_CYCLE_CLOCKS,
		.noise = 0x2545f491,
		.began_ns = oledrig_time_ns(session->rig),
	};
	oledrig_get_timing(tester->rig, &tester->working);
	RIG_CALL(tester, oledrig_set_watchdog(tester->rig, WATCHDOG_MS));
	tester_power_up(tester, OLEDRIG_POWER_LOGIC);
}

void tester_power_up(struct tester *tester, enum oledrig_power mode)
{
	uint64_t before = oledrig_time_ns(tester->rig);

	RIG_CALL(tester, oledrig_power_up(tester->rig, mode));
	tester->power_ns += oledrig_time_ns(tester->rig) - before;
}

bool tester_end(struct tester *tester)
{
	uint64_t before = oledrig_time_ns(tester->rig);
	struct oledrig_info info;
	int result = oledrig_power_down(tester->rig);

	if (result == OLEDRIG_OK)
		result = oledrig_get_info(tester->rig, &info);
	tester->power_ns += oledrig_time_ns(tester->rig) - before;
	if (tester->status == EXIT_DONE)
		tester->status = cli_check(tester->session->cli, result);
	return result == OLEDRIG_OK && !info.vdd_on && !info.vcc_on;
}

struct oledrig_timing even_timing(unsigned clocks)
{
	unsigned pulse = clocks * 7 / 12;
	unsigned setup = (clocks - pulse) * 2 / 5, hold = clocks - pulse - setup;

	return (struct oledrig_timing){
		.setup = setup,
		.write_pulse = pulse,
		.write_hold = hold,
		.read_pulse = pulse,
		.read_hold = hold,
		.read_sample = pulse,
		.turnaround = hold,
		.guard = setup,
	};
}

void tester_go_safe(struct tester *tester)
{
	struct oledrig_timing timing = even_timing(tester->safe_clocks);

	RIG_CALL(tester, oledrig_set_timing(tester->rig, &timing));
}

double tester_clocks_to_ns(const struct tester *tester, unsigned clocks)
{
	return clocks * 1e9 / tester->session->info.clock_hz;
}

double tester_working_cycle_ns(const struct tester *tester)
{
	const struct oledrig_timing *timing = &tester->working;

	return tester_clocks_to_ns(tester,
				   timing->setup + timing->write_pulse + timing->write_hold);
}

/* Marsaglia's xorshift32. */
void tester_noise(struct tester *tester, uint8_t *bytes, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		tester->noise ^= tester->noise << 13;
		tester->noise ^= tester->noise >> 17;
		tester->noise ^= tester->noise << 5;
		bytes[i] = (uint8_t)(tester->noise >> 24);
	}
}

bool tester_is_acknowledged(struct tester *tester)
{
	static const uint8_t display_off = 0xae;
	int result = oledrig_write_command(tester->rig, &display_off, 1);

	if (result == OLEDRIG_OK)
		result = oledrig_sync(tester->rig);
	if (result != OLEDRIG_E_NO_ACK)
		RIG_CALL(tester, result);
	return result == OLEDRIG_OK;
}

static bool is_warning(const struct oledrig_finding *finding)
{
	return finding->kind == OLEDRIG_FINDING_WARNING;
}

void tester_excuse_warnings(struct tester *tester)
{
	if (tester->status == EXIT_DONE)
		tester->status = session_excuse_findings(tester->session, is_warning);
}

void diagnosis_add(struct diagnosis *diagnosis, const char *cause, uint16_t suspects,
		   const char *format, ...)
{
	char sentence[sizeof diagnosis->text];
	size_t used = strlen(diagnosis->text);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(sentence, sizeof sentence, format, arguments);
	va_end(arguments);

	/* Suspects are always complete, but a sentence that does not fit is left out whole. */
	if (used == 0 || used + strlen(sentence) + sizeof "; " <= sizeof diagnosis->text)
		memcpy(stpcpy(diagnosis->text + used, used ? "; " : ""), sentence,
		       strlen(sentence) + 1);
	if (!diagnosis->cause)
		diagnosis->cause = cause;
	diagnosis->suspects |= suspects;
}

struct pin_names pin_names(uint16_t pins, const char *last)
{
	struct pin_names names = {""};
	size_t used = 0;

	for (unsigned pin = 0; pin < OLEDRIG_PIN_COUNT; pin++) {
		if (!(pins & PIN_BIT(pin)))
			continue;
		char *end = names.text + used;
		size_t room = sizeof names.text - used;

		if (used && pins >> pin == 1)
			used += snprintf(end, room, " %s %s", last, oledrig_pin_name(pin));
		else
			used += snprintf(end, room, "%s%s", used ? ", " : "",
					 oledrig_pin_name(pin));
	}
	return names;
}

json_t *pin_names_json(uint16_t pins)
{
	json_t *names = json_array();

	for (unsigned pin = 0; pin < OLEDRIG_PIN_COUNT; pin++)
		if (pins & PIN_BIT(pin))
			json_array_append_new(names, json_string(oledrig_pin_name(pin)));
	return names;
}
