/* Runs checks in order until one fails, and writes each one's outcome into a report. */
#ifndef OLEDRIG_CLI_DIAGNOSE_CHECKLIST_H
#define OLEDRIG_CLI_DIAGNOSE_CHECKLIST_H

#include "diagnose/tester.h"
#include "report/report.h"

struct checklist {
	struct tester tester;
	struct report *report;
	struct diagnosis failure; /* of the check that failed */
};

/* Powers the module's logic. The report's keys cause and suspects say that nothing is wrong. */
void checklist_begin(struct checklist *list, struct session *session, struct report *report);

/* Whether to run a check. If an earlier one failed, records that this one was not made. */
bool checklist_reaches(struct checklist *list, const char *name);

/* Records a check as failed by list->failure, or else as passed with this text. */
PRINTF_LIKE(3)
void checklist_record(struct checklist *list, const char *name, const char *format, ...);

/* Ends the checks with the logic still powered, and the bus at its working timing. */
void checklist_leave(struct checklist *list);

/* Instead powers down, and sets safe_to_unplug, test_s and power_delay_s. Gives an enum
 * exit_status. */
int checklist_end(struct checklist *list);

#endif
