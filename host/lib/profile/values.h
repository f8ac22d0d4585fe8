/* The kinds of value in a profile. A failure's message does not say where; the caller adds that. */
#ifndef OLEDRIG_PROFILE_VALUES_H
#define OLEDRIG_PROFILE_VALUES_H

#include "profile/profile.h"

/* Decimal, or hex after 0x. `unit` may follow it, unless that is NULL. */
int value_number(const char *text, const char *unit, unsigned least, unsigned most,
		 unsigned *number);

/* These three add to what is there, since a list may run over several lines. */
int value_bytes(const char *text, uint8_t *bytes, size_t capacity, unsigned *length);
int value_buses(const char *text, unsigned *buses);
int value_steps(const char *text, struct steps *steps);

/* How a profile spells a step. */
const char *value_step_name(enum step_kind kind);

#endif
