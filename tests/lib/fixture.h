/* A simulated rig, and the assertions that the library's tests share. */
#ifndef OLEDRIG_TESTS_LIB_FIXTURE_H
#define OLEDRIG_TESTS_LIB_FIXTURE_H

#include <string.h>

#include "oledrig.h"
#include "support/suite.h"

enum { MODULE_COUNT = 5, LARGEST_PICTURE = 256 * 64 };

#define MS 1000000ull

#define assert_ok(call) ck_assert_msg((call) >= 0, "%s: %s", #call, oledrig_last_error())

#define assert_fails(call, status, words)                                                          \
	do {                                                                                       \
		ck_assert_int_eq((call), (status));                                                \
		ck_assert_msg(strstr(oledrig_last_error(), (words)), "\"%s\" lacks \"%s\"",        \
			      oledrig_last_error(), (words));                                      \
	} while (0)

struct oledrig *open_rig(const char *device, const char *panel, struct oledrig_options options);
struct oledrig *open_lit(const char *panel, struct oledrig_options options);

/* Fills a picture of the panel's size with seeded noise at the panel's levels. */
void make_noise(const struct oledrig *rig, unsigned seed, uint8_t *pixels);

void show(struct oledrig *rig, const uint8_t *pixels);
void assert_glass(struct oledrig *rig, const uint8_t *pixels);

/* No violation; and unless `allow_warnings`, no warning. */
void assert_no_findings(struct oledrig *rig, bool allow_warnings);

/* Asserts that the model found nothing at all, and closes the rig. */
void close_clean(struct oledrig *rig);

struct oledrig_info info_of(struct oledrig *rig);

#endif
