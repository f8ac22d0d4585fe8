#include <string.h>

#include "diagnose/miswiring.h"
#include "diagnose/unit.h"

enum { LOOPBACK_BYTES = 4096 };

/* The link repairs damage by itself, so a bad USB cable shows only in its counts. */
static void check_link(struct checklist *list)
{
	struct tester *tester = &list->tester;
	uint8_t sent[LOOPBACK_BYTES], echoed[LOOPBACK_BYTES] = {0};
	struct oledrig_link_stats before, after;

	tester_noise(tester, sent, sizeof sent);
	oledrig_get_link_stats(tester->rig, &before);
	RIG_CALL(tester, oledrig_loopback(tester->rig, sent, echoed, sizeof sent));
	oledrig_get_link_stats(tester->rig, &after);
	bool damaged = memcmp(sent, echoed, sizeof sent) != 0 || after.resyncs != before.resyncs ||
		       after.damaged_reply_bytes != before.damaged_reply_bytes;

	if (damaged && !tester_stopped(tester))
		tester->status = cli_fail(tester->session->cli, EXIT_DEVICE,
					  "the USB link damaged bytes: try another cable or port");
	checklist_record(list, "link", "%d bytes went to the FPGA and back", LOOPBACK_BYTES);
}

static void check_empty(struct checklist *list)
{
	struct tester *tester = &list->tester;
	bool acknowledges = tester->session->bus == OLEDRIG_BUS_I2C;

	if (!acknowledges && !oledrig_bus_can_read(tester->session->bus)) {
		report_note(list->report, "SPI cannot tell whether the socket is empty.");
		return;
	}
	if (!checklist_reaches(list, "empty"))
		return;
	if (acknowledges ? tester_is_acknowledged(tester) : miswiring_anything_answers(tester))
		diagnosis_add(&list->failure, "not-empty", 0, "a module answers: take it out%s",
			      tester->session->info.simulated ? " (here, with --fault absent)"
							      : "");
	checklist_record(list, "empty", "nothing answers");
}

static int check_socket(struct session *session, struct report *report)
{
	struct checklist list;

	checklist_begin(&list, session, report);
	check_link(&list);
	unit_check_pads(&list);
	check_empty(&list);
	report_note(report, "An empty socket cannot show an open or crossed wire. For those, run "
			    "`oledrig test` on a module that is known to be good.");
	return checklist_end(&list);
}

static int run(struct cli *cli)
{
	struct session session;
	struct report report;
	int status = report_begin(cli, &report);

	/* The library powers the pins only by a profile, and for an empty socket any will do. */
	if (status == EXIT_DONE && !cli_has_panel(cli))
		status = cli_check(cli, oledrig_profile_load("ssd1306", &cli->profile));
	if (status == EXIT_DONE)
		status = session_open(cli, SESSION_POWER_DOWN, &session);
	if (status != EXIT_DONE)
		return status;
	report_describe_rig(&report, &session);
	status = check_socket(&session, &report);
	return report_finish(&report, session_close(&session, status));
}

static const struct option_spec options[] = {
	REPORT_OPTIONS,
	{0},
};

const struct command command_selftest = {
	.name = "selftest",
	.summary = "check the rig and its cable, with the socket empty",
	.help = "Checks the USB link, that none of the bus's wires is stuck or shorted, and that "
		"the socket is indeed empty. Run it before a lot, so that a bad cable does not "
		"reject good modules. An empty socket cannot show an open or crossed wire.",
	.example = "oledrig selftest\n"
		   "oledrig -d sim --fault absent selftest",
	.options = options,
	.uses = USES_DEVICE | USES_BUS | USES_FINDINGS,
	.run = run,
};
