/* A soak on an open rig. Functions that return int give an exit status, as in cli.h. */
#ifndef OLEDRIG_CLI_RECORDS_SOAK_H
#define OLEDRIG_CLI_RECORDS_SOAK_H

#include "records/soak_log.h"
#include "report/report.h"

struct soak {
	struct session session;
	struct report report;
	struct journal journal; /* closed if there is no log file */
	struct soak_log log;
};

/* Runs the steps that the log still lacks, closes the session, and logs how the run ended. */
int soak_run(struct soak *soak);

/* Gives the verdict on the whole log, earlier runs included. `status` is soak_run()'s. */
int soak_report(struct soak *soak, int status);

#endif
