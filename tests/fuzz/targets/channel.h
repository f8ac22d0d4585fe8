/* The two ends of the channel behind sim:PATH, each facing a script of messages over a socket pair.
 */
#ifndef OLEDRIG_TESTS_FUZZ_CHANNEL_H
#define OLEDRIG_TESTS_FUZZ_CHANNEL_H

#include "input.h"

/*
 * A message is a digit for its code; a byte each for its length, count and time; and the first
 * bytes of its payload. The script's end cuts the last one short.
 */
void channel_feed_server(struct input *script);
void channel_feed_program(struct input *script);

#endif
