#include "report/report.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "report/files.h"
#include "report/formats.h"

const char *outcome_name(enum outcome outcome)
{
	static const char *const names[] = {"pass", "fail", "not-checked"};

	return names[outcome];
}

static uint64_t monotonic_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (uint64_t)now.tv_sec * 1000 + (uint64_t)now.tv_nsec / 1000000;
}

int report_begin(struct cli *cli, struct report *report)
{
	static const char *const names[] = {"pass", "fail", "incomplete", "error"};

	*report = (struct report){.cli = cli,
				  .incomplete_status = EXIT_USAGE,
				  .verdict_names = names,
				  .verdict = VERDICT_ERROR,
				  .began_ms = monotonic_ms()};

	cli_set(cli, "format", json_string(REPORT_FORMAT));
	cli_set(cli, "format_version", json_integer(REPORT_FORMAT_VERSION));
	cli_set(cli, "time", report_time_now());
	cli_set(cli, "serial", json_text(option_text(cli, "serial")));
	cli_set(cli, "operator", json_text(option_text(cli, "operator")));
	cli_set(cli, "versions",
		json_pack("{ss ss}", "oledrig", OLEDRIG_VERSION, "library", oledrig_version()));
	cli_set(cli, "checks", json_array());
	cli_set(cli, "notes", json_array());
	/* It stands if the run ends before report_finish(). */
	cli_set(cli, "verdict", json_string(names[VERDICT_ERROR]));
	return report_files_check(report);
}

static json_t *format_text(const char *format, va_list arguments)
{
	char *text;

	if (vasprintf(&text, format, arguments) < 0)
		abort();
	json_t *value = json_text(text);

	free(text);
	return value;
}

/* Through cli_print(), which knows of --json and of the progress line. */
static void print_with(struct cli *cli, void (*writer)(FILE *, const json_t *), const json_t *value)
{
	struct memory_text text;

	writer(memory_text_begin(&text), value);
	cli_print(cli, "%s", memory_text_end(&text));
	free(text.bytes);
}

json_t *report_check(struct report *report, const char *name, enum outcome outcome,
		     const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_t *check = json_pack("{so ss so}", "name", json_text(name), "result",
				  outcome_name(outcome), "detail", format_text(format, arguments));
	va_end(arguments);

	if (json_array_append_new(json_object_get(report->cli->report, "checks"), check) != 0)
		abort();
	print_with(report->cli, summary_write_check, check);
	return check;
}

void report_note(struct report *report, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	json_array_append_new(json_object_get(report->cli->report, "notes"),
			      format_text(format, arguments));
	va_end(arguments);
}

static const json_t *first_check(const struct report *report, enum outcome outcome)
{
	json_t *check;
	size_t index;

	json_array_foreach(json_object_get(report->cli->report, "checks"), index, check) {
		if (strcmp(string_at(check, "result"), outcome_name(outcome)) == 0)
			return check;
	}
	return NULL;
}

bool report_has(const struct report *report, enum outcome outcome)
{
	return first_check(report, outcome) != NULL;
}

/* Every format shows checks, so what failed outside them becomes one. */
static void explain_status(struct report *report, int status)
{
	const json_t *document = report->cli->report;
	const json_t *violations = json_object_get(document, "violations");
	const json_t *first = json_array_get(violations, 0);
	const char *error = string_at(document, "error");

	if (status == EXIT_PANEL && first)
		report_check(report, CHECK_BUS_RULES, OUTCOME_FAIL, "%zu broken, first %s: %s",
			     json_array_size(violations), string_at(first, "symbol"),
			     string_at(first, "message"));
	else if (status == EXIT_PANEL && !report_has(report, OUTCOME_FAIL))
		report_check(report, CHECK_RUN, OUTCOME_FAIL, "%s",
			     *error ? error : "failed by --strict or --expect");
	if (cli_interrupted()) {
		cli_set(report->cli, "interrupted", json_true());
		report_note(report, "The run was interrupted.");
	}
}

static enum verdict judge(const struct report *report, int status)
{
	if (report_has(report, OUTCOME_FAIL))
		return VERDICT_FAIL;
	if (status != EXIT_DONE)
		return VERDICT_ERROR;
	if (cli_interrupted() || report_has(report, OUTCOME_NOT_CHECKED) ||
	    !report_has(report, OUTCOME_PASS))
		return VERDICT_INCOMPLETE;
	return VERDICT_PASS;
}

static int conclude(struct report *report, int status)
{
	report->verdict = judge(report, status);
	if (status == EXIT_DONE && report->verdict == VERDICT_FAIL)
		status = EXIT_PANEL;
	/* An interrupted run keeps EXIT_DONE, so that it ends by its signal. */
	if (report->verdict == VERDICT_INCOMPLETE && !cli_interrupted())
		status = report->incomplete_status;
	cli_set(report->cli, "verdict", json_string(report->verdict_names[report->verdict]));
	cli_set(report->cli, "exit_status", json_integer(status));
	return status;
}

/* Like any other exit status 2, this one names its cause. */
static void explain_incomplete(const struct report *report)
{
	const json_t *check = first_check(report, OUTCOME_NOT_CHECKED);
	char *detail = plain_text(json_object_get(check, "detail"));

	cli_fail(report->cli, EXIT_USAGE, "the verdict is %s; %s: %s",
		 report->verdict_names[VERDICT_INCOMPLETE], string_at(check, "name"), detail);
	free(detail);
}

int report_finish(struct report *report, int status)
{
	struct cli *cli = report->cli;
	struct problem problem;

	explain_status(report, status);
	cli_set(cli, "wall_s", json_real((double)(monotonic_ms() - report->began_ms) / 1000));
	status = conclude(report, status);
	if (status == EXIT_USAGE && report->verdict == VERDICT_INCOMPLETE)
		explain_incomplete(report);
	if (!report_files_save(report, &problem)) {
		if (report->verdict == VERDICT_INCOMPLETE)
			json_object_del(cli->report, "error");
		status = conclude(report, cli_refuse(cli, &problem));
		report_files_amend(report);
	}
	print_with(cli, summary_write_verdict, cli->report);
	return status;
}

void report_set_safe(struct report *report, bool powered_down)
{
	cli_set(report->cli, "safe_to_unplug", json_boolean(powered_down));
}

void report_say_if_safe(const struct report *report)
{
	bool safe = json_is_true(json_object_get(report->cli->report, "safe_to_unplug"));

	cli_print(report->cli, "%s\n",
		  safe ? "The module is safe to unplug."
		       : "The module may still be powered. Run `oledrig off` before you touch it.");
}
