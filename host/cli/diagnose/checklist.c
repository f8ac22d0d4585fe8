#include "diagnose/checklist.h"

#include <stdarg.h>
#include <stdio.h>

void checklist_begin(struct checklist *list, struct session *session, struct report *report)
{
	*list = (struct checklist){.report = report};
	cli_set(session->cli, "cause", json_null());
	cli_set(session->cli, "suspects", json_array());
	tester_begin(&list->tester, session);
	checklist_record(list, "power-up", "logic supply on and reset done; panel supply off");
}

bool checklist_reaches(struct checklist *list, const char *name)
{
	if (tester_stopped(&list->tester))
		return false;
	if (list->failure.cause)
		report_check(list->report, name, OUTCOME_NOT_CHECKED, "an earlier check failed");
	return !list->failure.cause;
}

void checklist_record(struct checklist *list, const char *name, const char *format, ...)
{
	const struct diagnosis *failure = &list->failure;
	char passed[sizeof failure->text];
	va_list arguments;

	if (tester_stopped(&list->tester))
		return;
	if (failure->cause) {
		report_check(list->report, name, OUTCOME_FAIL, "%s", failure->text);
		cli_set(list->report->cli, "cause", json_string(failure->cause));
		cli_set(list->report->cli, "suspects", pin_names_json(failure->suspects));
		if (failure->suspects)
			report_note(list->report, "Suspect pins: %s.",
				    pin_names(failure->suspects, "and").text);
		return;
	}
	va_start(arguments, format);
	vsnprintf(passed, sizeof passed, format, arguments);
	va_end(arguments);
	report_check(list->report, name, OUTCOME_PASS, "%s", passed);
}

void checklist_leave(struct checklist *list)
{
	struct tester *tester = &list->tester;

	/* The failure is the news, and not what the module then made of the test's commands. */
	if (list->failure.cause) {
		RIG_CALL(tester, oledrig_reset(tester->rig));
		tester_excuse_warnings(tester);
	}
	RIG_CALL(tester, oledrig_set_timing(tester->rig, &tester->working));
}

int checklist_end(struct checklist *list)
{
	struct tester *tester = &list->tester;
	struct cli *cli = list->report->cli;

	checklist_leave(list);
	bool off = tester_end(tester);
	double power_s = (double)tester->power_ns / 1e9;
	double test_s = (double)(oledrig_time_ns(tester->rig) - tester->began_ns) / 1e9 - power_s;

	if (off)
		report_check(
			list->report, "power-down", OUTCOME_PASS,
			"both supplies are off, after %.3f s of work and %.3f s of power delays",
			test_s, power_s);
	else if (tester->status == EXIT_DONE)
		tester->status = cli_fail(cli, EXIT_DEVICE, "the rig left a supply on");
	cli_set(cli, "test_s", json_real(test_s));
	cli_set(cli, "power_delay_s", json_real(power_s));
	report_set_safe(list->report, off);
	return tester->status;
}
