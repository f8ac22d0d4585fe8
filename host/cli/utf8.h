#ifndef OLEDRIG_CLI_UTF8_H
#define OLEDRIG_CLI_UTF8_H

#include <stdint.h>

#define UTF8_INVALID UINT32_MAX

/*
 * Takes the next character of a string that has not ended. A byte that starts no well-formed
 * sequence is taken alone, and gives UTF8_INVALID.
 */
uint32_t utf8_next(const char **text);

#endif
