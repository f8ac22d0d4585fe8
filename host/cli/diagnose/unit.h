/* The whole test of one module. */
#ifndef OLEDRIG_CLI_DIAGNOSE_UNIT_H
#define OLEDRIG_CLI_DIAGNOSE_UNIT_H

#include "diagnose/checklist.h"

/*
 * Tests the module from power-up to power-down. Adds checks and notes to the report, and the keys
 * cause, suspects, ram_faults, test_s, power_delay_s and safe_to_unplug. A bad module is a failed
 * check; the result is other than EXIT_DONE only if the rig let the test down.
 */
int unit_test(struct session *session, struct report *report, bool thorough);

/* Its first steps, for commands that go on differently. The second needs a bus that can read. */
void unit_check_pads(struct checklist *list);
void unit_check_wiring(struct checklist *list);

#endif
