/* What `decode` says of a capture, as text and in the JSON report. */
#ifndef OLEDRIG_CLI_CAPTURE_SUMMARY_H
#define OLEDRIG_CLI_CAPTURE_SUMMARY_H

#include "capture.h"
#include "cli.h"

/* Which signal was taken for which pin. */
void summary_pins(struct cli *cli, const struct pinmap *map);

void summary_assumptions(struct cli *cli, const struct capture *capture);

/* The worst margin for each timing symbol. `resolution_ps` is 0 for exact times. */
void summary_margins(struct cli *cli, const struct oledrig_model *model, uint64_t resolution_ps);

void summary_rate(struct cli *cli, const struct oledrig_pin_stats *stats, enum oledrig_bus bus);

#endif
