/* What a profile's values must satisfy together. */
#ifndef OLEDRIG_PROFILE_CHECK_H
#define OLEDRIG_PROFILE_CHECK_H

#include "profile/profile.h"

/* The keys that a failed check is about, likeliest first. The first that the file has is blamed. */
struct blame {
	const char *section;
	const char *keys[3];
};

int profile_check(const struct oledrig_profile *profile, struct blame *blame);

#endif
