/* Bytes on the link: packets put together, and frames found in what comes back. */
#ifndef OLEDRIG_LINK_FRAMING_H
#define OLEDRIG_LINK_FRAMING_H

#include <stdbool.h>

#include "link/wire.h"

struct payload {
	uint8_t command[PACKET_MAX_COMMAND];
	uint8_t data[PACKET_MAX_DATA];
	size_t command_length, data_length;
};

/* Writes up to PACKET_MAX_BYTES, and returns how many. Only a stream packet has a `payload`. */
size_t framing_put_packet(uint8_t *out, enum packet_kind kind, uint8_t number,
			  const struct payload *payload);

struct frame {
	enum frame_kind kind;
	const uint8_t *payload;
	size_t length;
};

/* Collects input. New bytes go in at `bytes + end`. */
struct frame_scanner {
	uint8_t bytes[16384];
	size_t start, end;
	uint64_t damaged_bytes;
};

/*
 * Finds the next sound frame, passing over damage. The frame is valid until the next call. Once
 * this returns false, nearly all of the buffer is free again.
 */
bool framing_next_frame(struct frame_scanner *scanner, struct frame *frame);

#endif
