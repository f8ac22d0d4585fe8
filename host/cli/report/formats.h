/* The writers behind report.h. A failed write shows in ferror(), for the caller to check. */
#ifndef OLEDRIG_CLI_REPORT_FORMATS_H
#define OLEDRIG_CLI_REPORT_FORMATS_H

#include "report/plain.h"

/*
 * A report's conclusion and where it came from, as one flat object with the same keys for every
 * run: verdict, device, profile, timing, versions, time and so on. A new reference.
 */
json_t *provenance_of(const json_t *document);

/*
 * RFC 4180. A line for each object in `rows`, with a column for each key that any of them has, then
 * one for each key of `common` that none has. Text that a spreadsheet would run gets a leading '.
 */
void csv_write(FILE *stream, const json_t *rows, json_t *common);

/* `extra`, which may be NULL, becomes part of the suite's output. */
void junit_write(FILE *stream, const json_t *document, const char *extra);

/* The whole text report, with `extra` (which may be NULL) after the checks. */
void summary_write_all(FILE *stream, const json_t *document, const char *extra);

/* Its parts, for a run that prints as it goes. */
void summary_write_check(FILE *stream, const json_t *check);
void summary_write_verdict(FILE *stream, const json_t *document);

#endif
