/*
 * The picture decoders. Each starts from a zeroed picture, which the caller frees whatever the
 * result. Their messages leave out the file's name.
 */
#ifndef OLEDRIG_CLI_FORMATS_H
#define OLEDRIG_CLI_FORMATS_H

#include "picture/picture.h"
#include "picture/source.h"

/* Tells the format by its first bytes. See picture_load_reduced() for `least_side`; 0 is whole. */
bool picture_decode(struct source *source, unsigned least_side, struct picture *picture,
		    struct problem *problem);

/* Whether picture_decode() would know the format. */
bool picture_recognised(struct source *source);

bool picture_decode_png(struct source *source, struct picture *picture, struct problem *problem);
bool picture_decode_jpeg(struct source *source, unsigned least_side, struct picture *picture,
			 struct problem *problem);
bool picture_decode_gif(struct source *source, struct picture *picture, struct problem *problem);
bool picture_decode_pnm(struct source *source, struct picture *picture, struct problem *problem);

bool picture_check_size(unsigned long width, unsigned long height, struct problem *problem);

/* Puts a file's name before a decoder's message. Returns false. */
bool picture_blame(const struct source *source, struct problem *problem);

/* BT.601 luma. The weights add up to one, so a gray stays exactly what it was. */
static inline uint8_t gray_of_rgb(unsigned red, unsigned green, unsigned blue)
{
	return (uint8_t)((19595 * red + 38470 * green + 7471 * blue + 32768) >> 16);
}

/* One to four samples: gray or RGB, then perhaps alpha, through which the black glass shows. */
static inline uint8_t gray_of_samples(const uint8_t *samples, unsigned channels)
{
	unsigned gray = channels < 3 ? samples[0] : gray_of_rgb(samples[0], samples[1], samples[2]);

	return (uint8_t)(channels % 2 ? gray : (gray * samples[channels - 1] + 127) / 255);
}

#endif
