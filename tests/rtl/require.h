#ifndef OLEDRIG_TESTS_RTL_REQUIRE_H
#define OLEDRIG_TESTS_RTL_REQUIRE_H

#include <check.h>

/* Check logs each ck_assert that passes to a file, which is too slow for every cycle or byte. */
#define REQUIRE(condition, where)                                                                  \
	do {                                                                                       \
		if (!(condition))                                                                  \
			ck_abort_msg("at %llu: not %s", (unsigned long long)(where), #condition);  \
	} while (0)

#endif
