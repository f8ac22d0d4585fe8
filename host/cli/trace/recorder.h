/* Saves a rig's traffic as a trace that `oledrig replay` can send again. See docs/traces.md. */
#ifndef OLEDRIG_CLI_TRACE_RECORDER_H
#define OLEDRIG_CLI_TRACE_RECORDER_H

#include <stdio.h>

#include "oledrig.h"

struct recorder;

/*
 * Starts a trace on `stream`, which stays the caller's to check and close. `panel` may be NULL.
 * Returns NULL if there is no memory.
 */
struct recorder *recorder_new(FILE *stream, const struct oledrig_panel *panel,
			      enum oledrig_bus bus);

/* An oledrig_observer, whose context is the recorder. */
void recorder_observe(void *context, const struct oledrig_event *event);

/*
 * Ends the trace and frees the recorder; NULL is allowed. After a failed write the END record is
 * left out, so that replay refuses whatever reached the disk.
 */
void recorder_finish(struct recorder *recorder);

#endif
