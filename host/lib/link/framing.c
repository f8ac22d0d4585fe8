#include "link/framing.h"

#include <string.h>
#include <zlib.h>

static uint32_t checksum(const uint8_t *bytes, size_t length)
{
	return (uint32_t)crc32_z(0, bytes, length);
}

size_t framing_put_packet(uint8_t *out, enum packet_kind kind, uint8_t number,
			  const struct payload *payload)
{
	size_t command_length = payload ? payload->command_length : 0;
	size_t data_length = payload ? payload->data_length : 0;
	size_t length = PACKET_HEADER_BYTES + command_length + data_length;

	out[0] = (uint8_t)kind;
	out[1] = number;
	out[2] = (uint8_t)command_length;
	out[3] = (uint8_t)data_length;
	out[4] = (uint8_t)(data_length >> 8);
	if (payload) {
		memcpy(out + PACKET_HEADER_BYTES, payload->command, command_length);
		memcpy(out + PACKET_HEADER_BYTES + command_length, payload->data, data_length);
	}

	uint32_t crc = checksum(out, length);
	for (size_t i = 0; i < WIRE_CRC_BYTES; i++)
		out[length + i] = (uint8_t)(crc >> (8 * i));
	return length + WIRE_CRC_BYTES;
}

static bool header_is_plausible(uint8_t kind, size_t length)
{
	switch (kind) {
	case FRAME_STATUS:
		return length == STATUS_BYTES;
	case FRAME_REPORT:
		return length > REPORT_PROTOCOL;
	case FRAME_DATA:
		return length >= 1 && length <= FRAME_MAX_DATA;
	default:
		return false;
	}
}

bool framing_next_frame(struct frame_scanner *scanner, struct frame *frame)
{
	while (scanner->end - scanner->start >= FRAME_HEADER_BYTES) {
		const uint8_t *at = scanner->bytes + scanner->start;
		size_t checked = FRAME_HEADER_BYTES + (size_t)at[1];

		if (header_is_plausible(at[0], at[1])) {
			if (scanner->end - scanner->start < checked + WIRE_CRC_BYTES)
				break;
			if (wire_get(at + checked, WIRE_CRC_BYTES) == checksum(at, checked)) {
				*frame = (struct frame){at[0], at + FRAME_HEADER_BYTES, at[1]};
				scanner->start += checked + WIRE_CRC_BYTES;
				return true;
			}
		}
		scanner->start++;
		scanner->damaged_bytes++;
	}

	memmove(scanner->bytes, scanner->bytes + scanner->start, scanner->end - scanner->start);
	scanner->end -= scanner->start;
	scanner->start = 0;
	return false;
}
