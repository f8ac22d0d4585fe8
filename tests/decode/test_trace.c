/* The trace parser and the recorder. */
#include <stdlib.h>
#include <string.h>

#include "support/suite.h"
#include "trace/recorder.h"
#include "trace/trace.h"

#define COUNT(array) (int)(sizeof(array) / sizeof((array)[0]))
#define SIZED(text) text, sizeof(text) - 1

static struct problem problem;

/* The steps in one line, such as "C15 1c|W100", or NULL if the trace is refused. */
static const char *parse_sized(const char *text, size_t size)
{
	static const char *const names[] = {
		[TRACE_COMMAND] = "C",	   [TRACE_DATA] = "D",	      [TRACE_READ] = "read",
		[TRACE_STATUS] = "status", [TRACE_WAIT] = "W",	      [TRACE_PACE] = "pace",
		[TRACE_RESET] = "R",	   [TRACE_POWER_ON] = "on",   [TRACE_POWER_LIT] = "lit",
		[TRACE_POWER_OFF] = "off", [TRACE_SNAPSHOT] = "snap", [TRACE_EXPECT] = "expect"};
	static char result[1024];
	struct trace trace;
	FILE *input = fmemopen((void *)text, size, "r");
	bool ok = trace_read(input, "t", &trace, &problem);
	FILE *output = fmemopen(result, sizeof(result), "w");

	for (size_t i = 0; i < trace.step_count; i++) {
		const struct trace_step *step = &trace.steps[i];

		fprintf(output, "%s%s", i ? "|" : "", names[step->kind]);
		if (step->kind == TRACE_SNAPSHOT || step->kind == TRACE_EXPECT)
			fprintf(output, " %s", trace_file(&trace, step));
		else if (step->kind == TRACE_COMMAND || step->kind == TRACE_DATA)
			for (size_t j = 0; j < step->count; j++)
				fprintf(output, " %02x", trace_bytes(&trace, step)[j]);
		else if (step->count)
			fprintf(output, " %llu", (unsigned long long)step->count);
	}
	fclose(output);
	fclose(input);
	trace_free(&trace);
	return ok ? result : NULL;
}

static const char *parse(const char *text)
{
	return parse_sized(text, strlen(text));
}

START_TEST(every_record_is_read)
{
	ck_assert_pstr_eq(parse("VERSION 1\nBEGIN\nPOWER on\nR\nW 100\nC 15 1c\nD ff 00\nREAD 3\n"
				"STATUS\nPACE 40000\nSNAPSHOT my shot.png # why\nEXPECT ../g.png\n"
				"POWER off\nPOWER lit\nEND\n"),
			  "on|R|W 100|C 15 1c|D ff 00|read 3|status 1|pace 40000|snap my shot.png|"
			  "expect ../g.png|off|lit");
}
END_TEST

START_TEST(neighbouring_lines_of_one_kind_become_one_burst)
{
	ck_assert_pstr_eq(parse("D 01\n# between\nD 02\nC 03\nW 0\nC 04\n"), "D 01 02|C 03|W|C 04");
}
END_TEST

static const struct {
	const char *text;
	size_t size;
} spellings[] = {
	{SIZED("C 1c 0a\nW 7")},
	{SIZED("C 1c 0a\r\nW 7\r\n")},
	{SIZED("C 1c 0a\rW 7\r")},
	{SIZED("\xef\xbb\xbf"
	       "C 1c 0a\n\xef\xbb\xbfW 7\n\x1a")},
	{SIZED("\n\n  c\t1C   0A  # caf\xe9\n\nw 007#\n")},
	{SIZED("C 0x1c, 0X0A,\nW\xc2\xa0"
	       "7\n")},
	{SIZED("C 1c a\nW 7\n")},
	{SIZED("\xff\xfe"
	       "C\0 \0"
	       "1\0c\0 \0"
	       "0\0a\0\r\0\n\0W\0 \0"
	       "7\0")},
	{SIZED("\xfe\xff\0C\0 \0"
	       "1\0c\0 \0"
	       "0\0a\0\n\0W\0 \0"
	       "7")},
	{SIZED("C\0 \0"
	       "1\0c\0 \0"
	       "0\0a\0\n\0W\0 \0"
	       "7\0")},
};

START_TEST(a_trace_reads_the_same_however_it_was_saved)
{
	ck_assert_pstr_eq(parse_sized(spellings[_i].text, spellings[_i].size), "C 1c 0a|W 7");
}
END_TEST

static const struct {
	const char *text, *place, *cause;
} malformed[] = {
	{"C ae\nX 00\n", "t:2:", "'X' is not a record"},
	{"C ae\r\n\r\nD zz\r\n", "t:3:", "'zz' is not a byte"},
	{"D 100\n", "t:1:", "'100' is not a byte"},
	{"D -1\n", "t:1:", "'-1' is not a byte"},
	{"D 0x\n", "t:1:", "'0x' is not a byte"},
	{"C ae D 00\n", "t:1:", "a record to a line"},
	{"C\n", "t:1:", "at least one byte"},
	{"C ae\nD ff f", "t:2:", "half a byte"},
	{"W\n", "t:1:", "microseconds"},
	{"W -5\n", "t:1:", "not '-5'"},
	{"W 1.5\n", "t:1:", "not '1.5'"},
	{"W 1,000\n", "t:1:", "unexpected '000'"},
	{"W 99999999999999999999999\n", "t:1:", "above the limit"},
	{"R 5\n", "t:1:", "unexpected '5'"},
	{"READ x\n", "t:1:", "not 'x'"},
	{"VERSION 2\nC ae\n", "t:1:", "version 1, not 2"},
	{"POWER up\n", "t:1:", "on, lit or off"},
	{"POWER off\nW 5\nC af\n", "t:3:", "off since line 1"},
	{"SNAPSHOT\n", "t:1:", "needs a file name"},
	{"SNAPSHOT ../a.png\n", "t:1:", "plain NAME.png"},
	{"SNAPSHOT /tmp/a.png\n", "t:1:", "plain NAME.png"},
	{"SNAPSHOT Makefile\n", "t:1:", "plain NAME.png"},
	{"BEGIN\nC ae\nC af\n", "t:3:", "cut off"},
	{"BEGIN\nC ae\nBEGIN\nC af\nEND\n", "t:3:", "cut off"},
	{"# only this\n", "t:1:", "nothing to replay"},
	{"\x1b[2J\n", "t:1:", "'?[2J'"},
};

START_TEST(a_malformed_trace_is_refused_with_its_line)
{
	ck_assert_ptr_null(parse(malformed[_i].text));
	ck_assert_msg(strstr(problem.text, malformed[_i].place) == problem.text &&
			      strstr(problem.text, malformed[_i].cause),
		      "%s", problem.text);
}
END_TEST

START_TEST(a_binary_file_is_refused)
{
	ck_assert_ptr_null(parse_sized(SIZED("C ae\nD 00\0 ff\n")));
	ck_assert_str_eq(problem.text, "t:2: this is not a text file");
}
END_TEST

static const char *record_and_parse(const struct oledrig_event *events, int count)
{
	char text[1024] = "";
	FILE *stream = fmemopen(text, sizeof(text), "w");
	struct recorder *recorder = recorder_new(stream, NULL, OLEDRIG_BUS_8080);

	for (int i = 0; i < count; i++)
		recorder_observe(recorder, &events[i]);
	recorder_finish(recorder);
	fclose(stream);
	return parse(text);
}

static const uint8_t two_bytes[] = {0xae, 0x05};

START_TEST(a_recording_parses_to_what_was_observed)
{
	const struct oledrig_event events[] = {
		{OLEDRIG_EVENT_VDD, 1, NULL},	       {OLEDRIG_EVENT_RESET, 3, NULL},
		{OLEDRIG_EVENT_VCC, 1, NULL},	       {OLEDRIG_EVENT_WAIT, 100, NULL},
		{OLEDRIG_EVENT_COMMAND, 2, two_bytes}, {OLEDRIG_EVENT_PACE, 50, NULL},
		{OLEDRIG_EVENT_DATA, 1, two_bytes},    {OLEDRIG_EVENT_READ_DATA, 9, NULL},
		{OLEDRIG_EVENT_READ_STATUS, 1, NULL},  {OLEDRIG_EVENT_POWER_DOWN, 0, NULL},
		{OLEDRIG_EVENT_COMMAND, 1, two_bytes}, {OLEDRIG_EVENT_VCC, 0, NULL},
		{OLEDRIG_EVENT_VDD, 0, NULL},
	};

	ck_assert_pstr_eq(record_and_parse(events, COUNT(events)),
			  "on|R|W 100|C ae 05|pace 50|D ae|read 9|status 1|off");
}
END_TEST

START_TEST(a_recording_on_a_panel_found_lit_says_so)
{
	const struct oledrig_event event = {OLEDRIG_EVENT_DATA, 2, two_bytes};

	ck_assert_pstr_eq(record_and_parse(&event, 1), "lit|D ae 05");
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, every_record_is_read);
	tcase_add_test(tests, neighbouring_lines_of_one_kind_become_one_burst);
	tcase_add_loop_test(tests, a_trace_reads_the_same_however_it_was_saved, 0,
			    COUNT(spellings));
	tcase_add_loop_test(tests, a_malformed_trace_is_refused_with_its_line, 0, COUNT(malformed));
	tcase_add_test(tests, a_binary_file_is_refused);
	tcase_add_test(tests, a_recording_parses_to_what_was_observed);
	tcase_add_test(tests, a_recording_on_a_panel_found_lit_says_so);
}
