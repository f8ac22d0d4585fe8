/* The whole test of one module. */
#ifndef OLEDRIG_CLI_DIAGNOSE_UNIT_H
#define OLEDRIG_CLI_DIAGNOSE_UNIT_H

#include "diagnose/checklist.h"

/*
 * A whole run of `test`, by the command line's options. Beside the usual keys, cli->report gets
 * cause, suspects, ram_faults, test_s, power_delay_s and safe_to_unplug.
 */
int unit_test(struct cli *cli);

/*
 * Its checks up to the speed, as far as the bus allows, for a command that is about to light the
 * module. Gives EXIT_PANEL if one fails. The logic supply is left on, and the watchdog armed.
 */
int unit_screen(struct session *session, struct report *report);

/* Its first steps, for commands that go on differently. The second needs a bus that can read. */
void unit_check_pads(struct checklist *list);
void unit_check_wiring(struct checklist *list);

#endif
