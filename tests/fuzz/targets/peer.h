/*
 * The far end of the link, in place of the device "sim". It runs no operations, but answers packets
 * as the FPGA would, unless its script says otherwise. Time passes only while it is silent.
 */
#ifndef OLEDRIG_TESTS_FUZZ_PEER_H
#define OLEDRIG_TESTS_FUZZ_PEER_H

#include "input.h"

/* What the peer does in one exchange. A script has a digit for each, and then its arguments. */
enum peer_move {
	PEER_ANSWER,
	PEER_ALTER,   /* offset, value: an answer with one byte changed, under a good CRC */
	PEER_DATA,    /* count, length: frames of read data, then an answer */
	PEER_FRAME,   /* kind, length, payload: anything under a good CRC */
	PEER_NOISE,   /* length, bytes */
	PEER_TRICKLE, /* length: takes only so many bytes */
	PEER_DEAF,    /* loses what it is sent */
	PEER_UNPLUG,
	PEER_MOVES
};

/* For the next rig to be opened. With NULL it always answers; after a script's end, never. */
void peer_follow(struct input *script);

/* Starts the time for which the next library call may wait. Beyond that, it has hung. */
void peer_start_deadline(void);

#endif
