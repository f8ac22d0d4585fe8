/* Saves a rig's traffic as a trace that `oledrig replay` can send again. See docs/traces.md. */
#ifndef OLEDRIG_CLI_TRACE_RECORDER_H
#define OLEDRIG_CLI_TRACE_RECORDER_H

#include <oledrig.h>

struct recorder;

/*
 * Checks that `path` can be written. What it holds is replaced only when the first event comes, so
 * a run that is refused before then loses nothing. Returns NULL, with errno set, on failure.
 */
struct recorder *recorder_open(const char *path);

/* Makes the recorder the rig's observer. It must outlive the rig. */
void recorder_attach(struct recorder *recorder, struct oledrig *rig);

/* The observer itself; `context` is the recorder. */
void recorder_observe(void *context, const struct oledrig_event *event);

/*
 * Ends the trace and frees the recorder; NULL is allowed. Returns 0, or the errno of the first
 * write that failed. The file then lacks its END record, so that replay refuses it.
 */
int recorder_close(struct recorder *recorder);

#endif
