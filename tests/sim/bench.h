/*
 * A simulated rig that the tests can look inside. In these programs, the library's device "sim"
 * opens on it, and it lasts from one oledrig_open() to the next.
 */
#ifndef OLEDRIG_TESTS_BENCH_H
#define OLEDRIG_TESTS_BENCH_H

#include "harness/rig.h"
#include "support/suite.h"

#define ck_ok(call) ck_assert_msg((call) >= 0, "%s: %s", #call, oledrig_last_error())

enum { BENCH_MAX_PIXELS = 256 * 64 };

/* Replaces the rig with a fresh one. */
struct sim_board *bench_reset(void);

/* Returns what oledrig_open() does. */
int bench_open(const char *panel, const struct oledrig_options *options, struct oledrig **rig);

/*
 * Closes the library's handle but, unlike oledrig_close() alone, lets no time pass: the next
 * program finds the FPGA still at work, as it may on a board.
 */
void bench_abandon(struct oledrig *rig);

/* Fills a picture of the panel's size with noise at its levels. */
void bench_noise(const struct oledrig_panel *panel, uint64_t *random, uint8_t *pixels);

/* The message of the first violation that the next program would be told of, or NULL. */
const char *bench_violation(void);

#endif
