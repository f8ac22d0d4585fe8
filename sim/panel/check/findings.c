#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "model.h"

static const struct {
	const char *name, *fix;
} catalogue[FINDING_COUNT] = {
	[RULE_CONTENTION] = {"contention",
			     "Release the data lines whenever the module may drive them."},
	[RULE_BOTH_STROBES] = {"both-strobes",
			       "Keep RD# high during writes and WR# high during reads. If RD# is "
			       "tied low, the bus may be 6800 or serial."},
	[RULE_UNKNOWN_LEVEL] = {"unknown-level", "Drive every pin that the transfer depends on."},
	[RULE_PIN_WITHOUT_VDD] = {"pin-high-without-vdd",
				  "Hold every pin low or floating while logic power is off."},
	[RULE_VCC_WITHOUT_VDD] = {"vcc-without-vdd", "Switch logic power on first, and off last."},
	[RULE_VDD_TO_RESET] = {"vdd-to-reset", "Let logic power settle before the reset pulse."},
	[RULE_RESET_TO_VCC] = {"reset-to-vcc",
			       "Reset the controller before raising VCC. On an SSD1306 module with "
			       "a charge pump, send 8D 14 before AF."},
	[RULE_VDD_TO_COMMAND] = {"vdd-to-command", "Wait longer before the first command."},
	[RULE_VCC_TO_DISPLAY_ON] = {"vcc-to-display-on",
				    "Raise the panel supply, and let it settle, before AF."},
	[RULE_CUT_WHILE_ON] = {"power-cut-while-on", "Send AE before removing any supply."},
	[RULE_PUMP_TO_VBAT_OFF] = {"pump-to-vbat-off",
				   "Send AE and 8D 10, then wait 100 ms before removing VBAT."},
	[RULE_VCC_TO_VDD_OFF] = {"vcc-to-vdd-off",
				 "Let the panel supply drain before removing logic power."},

	[WARN_OFF_GLASS] = {"off-glass",
			    "Check the column offset, the window and the picture's size against "
			    "the module's glass."},
	[WARN_UNWRITTEN_RAM] = {"unwritten-ram",
				"Clear the RAM behind the glass before AF: it powers up as noise."},
	[WARN_NO_RESET] = {"no-reset", "Pulse RES# low after power-up, before the first command."},
	[WARN_SHORT_RESET] = {"short-reset", "Hold RES# low for longer, once power has settled."},
	[WARN_WRITE_IN_RESET] = {"write-in-reset", "Release RES# before the first command."},
	[WARN_NO_CHARGE_PUMP] = {"no-charge-pump",
				 "Send 8D 14 before AF, or most modules stay dark. If yours has an "
				 "external panel supply, 8D 10 says so."},
	[WARN_ARGUMENT_LEVEL] = {"argument-level",
				 "Send arguments with D/C# high on the SSD1322, and with D/C# low "
				 "on the other controllers."},
	[WARN_CUT_SHORT] = {"cut-short",
			    "Send all of the command's arguments. Their number can differ between "
			    "controllers."},
	[WARN_OUT_OF_RANGE] = {"out-of-range", "Use a value from this controller's command table."},
	[WARN_UNKNOWN_COMMAND] = {"unknown-command",
				  "Check that the driver is for this controller, and that the "
				  "command before has the right number of arguments."},
	[WARN_LOCKED] = {"write-while-locked", "Unlock the controller with FD 12 first."},
	[WARN_RAM_WHILE_SCROLLING] =
		{"ram-while-scrolling",
		 "Stop scrolling with 2E, then write the whole picture again."},
	[WARN_SETUP_WHILE_SCROLLING] = {"setup-while-scrolling",
					"Send 2E before any scroll setup command."},
	[WARN_SCROLL_TOO_SOON] = {"scroll-too-soon", "Wait two frames after each 2C or 2D."},
	[WARN_RAM_NOT_OPEN] = {"ram-not-open",
			       "Send 5C before writing pixels and 5D before reading them, again "
			       "after any other command."},
	[WARN_HALF_COLUMN] = {"half-column",
			      "Write whole columns of two bytes: make x and the width multiples "
			      "of four pixels."},
	[WARN_PAGE_OVERRUN] = {"page-overrun",
			       "Set the page and column for each page, or choose horizontal "
			       "addressing with 20 00."},
	[WARN_SHORT_READ] = {"short-read",
			     "Hold the strobe for longer than tACC, and take the data before "
			     "releasing it."},
	[WARN_PARTIAL_WORD] = {"partial-word",
			       "Check the bus: SPI4 has 8 clocks to a word, and SPI3 and I2C have "
			       "9. Stay selected until the last of them."},
	[WARN_UNUSED_PIN] = {"unused-pin", "Tie the pins that this serial bus does not use low."},
	[WARN_WRONG_ADDRESS] =
		{"wrong-address",
		 "Use the 7-bit address 0x3C with D/C# low, or 0x3D with D/C# high."},
	[WARN_NO_ACKNOWLEDGE] = {"no-acknowledge",
				 "Check the module's supply, its RES# and SA0, and that D2 is tied "
				 "to D1. A test bench with no module may waive this."},
	[WARN_CONTROL_BYTE] = {"control-byte",
			       "Follow the I2C address with 00 for commands, or 40 for pixels."},
	[WARN_SERIAL_READ] = {"serial-read",
			      "Keep a copy of the picture in the host, or use a parallel bus."},
};

static enum oledrig_finding_kind kind_of(unsigned id)
{
	if (id < SYMBOL_COUNT)
		return OLEDRIG_FINDING_TIMING;
	return id < FIRST_WARNING ? OLEDRIG_FINDING_RULE : OLEDRIG_FINDING_WARNING;
}

struct oledrig_finding *model_note(struct oledrig_model *model, unsigned id)
{
	struct model_findings *findings = &model->findings;
	struct oledrig_finding *finding = &findings->by_id[id];

	if (findings->waived[id] || finding->count++ > 0)
		return NULL;
	findings->order[findings->count++] = id;
	finding->kind = kind_of(id);
	finding->time_ps = model->now_ps;
	if (catalogue[id].name) {
		snprintf(finding->symbol, sizeof finding->symbol, "%s", catalogue[id].name);
		snprintf(finding->fix, sizeof finding->fix, "%s", catalogue[id].fix);
	}
	return finding;
}

void model_report(struct oledrig_model *model, enum model_finding_id id, const char *format, ...)
{
	struct oledrig_finding *finding = model_note(model, id);
	va_list arguments;

	if (!finding)
		return;
	va_start(arguments, format);
	vsnprintf(finding->message, sizeof finding->message, format, arguments);
	va_end(arguments);
}

void model_report_delay(struct oledrig_model *model, enum model_finding_id id, const char *what,
			int64_t measured_ps, int64_t limit_ps)
{
	struct oledrig_finding *finding = model_note(model, id);
	const char *unit = "ms";
	double unit_ps = PS_PER_MS;

	if (!finding)
		return;
	if (limit_ps < PS_PER_MS) {
		unit = limit_ps < PS_PER_US ? "ns" : "us";
		unit_ps = limit_ps < PS_PER_US ? PS_PER_NS : PS_PER_US;
	}
	finding->has_measurement = true;
	finding->measured_ns = (double)measured_ps / PS_PER_NS;
	finding->limit_ns = (double)limit_ps / PS_PER_NS;
	snprintf(finding->message, sizeof finding->message, "%s %.9g %s, minimum %g %s", what,
		 (double)measured_ps / unit_ps, unit, (double)limit_ps / unit_ps, unit);
}

void model_clear_findings(struct oledrig_model *model)
{
	memset(model->findings.by_id, 0, sizeof model->findings.by_id);
	model->findings.count = 0;
}

size_t oledrig_model_findings(const struct oledrig_model *model, struct oledrig_finding *findings,
			      size_t capacity)
{
	size_t count = 0;

	for (size_t i = 0; i < model->findings.count; i++) {
		unsigned id = model->findings.order[i];

		if (model->findings.waived[id])
			continue;
		if (count < capacity)
			findings[count] = model->findings.by_id[id];
		count++;
	}
	return count;
}

const char *oledrig_model_warning_name(size_t index)
{
	return index < FINDING_COUNT - FIRST_WARNING ? catalogue[FIRST_WARNING + index].name : NULL;
}

int oledrig_model_waive(struct oledrig_model *model, const char *warning)
{
	for (unsigned id = FIRST_WARNING; warning && id < FINDING_COUNT; id++) {
		if (strcasecmp(warning, catalogue[id].name) == 0) {
			model->findings.waived[id] = true;
			return OLEDRIG_OK;
		}
	}
	return model_fail(OLEDRIG_E_ARGUMENT,
			  "there is no warning called '%.60s', and violations cannot be waived",
			  warning ? warning : "");
}
