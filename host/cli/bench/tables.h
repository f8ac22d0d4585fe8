/* The results of `bench` as tables for people. */
#ifndef OLEDRIG_CLI_BENCH_TABLES_H
#define OLEDRIG_CLI_BENCH_TABLES_H

#include <jansson.h>
#include <stdio.h>

/* Takes the report's arrays of those names. A table with no rows is left out. */
void tables_write(FILE *stream, const json_t *buses, const json_t *results);

#endif
