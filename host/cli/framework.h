/* What the framework's files need of each other, and commands do not. */
#ifndef OLEDRIG_CLI_FRAMEWORK_H
#define OLEDRIG_CLI_FRAMEWORK_H

#include "cli.h"

/* Names of the command line's own warnings, which --waive takes beside the model's. */
#define WARNING_SHORT_TCYCLE "short-tcycle"
#define WARNING_LATE_FRAMES "late-frames"
#define WARNING_MISSING_GLYPH "missing-glyph"
#define WARNING_CLIPPED "clipped"
#define WARNING_CAPTURE_GAP "capture-gap"
#define WARNING_NO_GLASS "no-glass"
#define WARNING_NEVER_LIT "never-lit"
#define WARNING_NOT_CHECKED "not-checked"
#define WARNING_SLOW_PART "slow-part"
#define WARNING_TORN_RECORD "torn-record"
#define WARNING_DUPLICATE_REPORT "duplicate-report"
/* The simulated rig's own. */
#define WARNING_MODULE_NOT_SWAPPED "module-not-swapped"

/* Fills in a zeroed `cli`, whose command stays NULL for a bare --help or --version. */
int arguments_parse(struct cli *cli, int argc, const char *const *argv);

/* Frees all that a run owns. */
void cli_free(struct cli *cli);

bool command_takes(const struct command *command, const struct option_spec *global);

/* Help on cli->command, or on the whole program. Under --json, the tables that it is made from. */
void help_show(struct cli *cli);

/* Adds an entry to one of the report's arrays, and takes the reference. */
void cli_append(struct cli *cli, const char *key, json_t *entry);

/* Writes to stderr, after whatever is waiting for stdout. */
PRINTF_LIKE(2) void cli_complain(struct cli *cli, const char *format, ...);

/* Prints the JSON object if asked, checks stdout, and gives the process's exit status. */
int cli_finish(struct cli *cli, int status);

bool findings_waived(const struct cli *cli, const char *symbol);

/* The signal that cli_interrupted() tells of, or 0. */
int caught_signal(void);

/* Of two exit statuses, the one to end with. */
static inline int worse_status(int first, int second)
{
	return first > second ? first : second;
}

#endif
