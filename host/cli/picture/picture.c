#include <stdlib.h>

#include "picture/formats.h"

bool picture_check_size(unsigned long width, unsigned long height, struct problem *problem)
{
	if (!width || !height)
		return problem_set(problem, "a picture of %lux%lu has no pixels", width, height);
	if (width > PICTURE_MAX_SIDE || height > PICTURE_MAX_SIDE ||
	    width * height > PICTURE_MAX_PIXELS)
		return problem_set(
			problem,
			"%lux%lu is too large: the limit is %d pixels a side, and %d in all", width,
			height, PICTURE_MAX_SIDE, PICTURE_MAX_PIXELS);
	return true;
}

bool picture_new(struct picture *picture, unsigned width, unsigned height, struct problem *problem)
{
	*picture = (struct picture){0};
	if (!picture_check_size(width, height, problem))
		return false;
	picture->pixels = calloc(height, width);
	if (!picture->pixels)
		return problem_set(problem, "out of memory for a picture of %ux%u", width, height);
	picture->width = width;
	picture->height = height;
	return true;
}

void picture_free(struct picture *picture)
{
	free(picture->pixels);
	*picture = (struct picture){0};
}

enum format { FORMAT_UNKNOWN, FORMAT_PNG, FORMAT_JPEG, FORMAT_GIF, FORMAT_PNM };

static enum format format_of(struct source *source)
{
	if (source_starts_with(source, "\x89PNG"))
		return FORMAT_PNG;
	if (source_starts_with(source, "\xff\xd8"))
		return FORMAT_JPEG;
	if (source_starts_with(source, "GIF8"))
		return FORMAT_GIF;
	for (char magic[] = "P1"; magic[1] <= '7'; magic[1]++)
		if (source_starts_with(source, magic))
			return FORMAT_PNM;
	return FORMAT_UNKNOWN;
}

bool picture_recognised(struct source *source)
{
	return format_of(source) != FORMAT_UNKNOWN;
}

bool picture_decode(struct source *source, unsigned least_side, struct picture *picture,
		    struct problem *problem)
{
	switch (format_of(source)) {
	case FORMAT_PNG:
		return picture_decode_png(source, picture, problem);
	case FORMAT_JPEG:
		return picture_decode_jpeg(source, least_side, picture, problem);
	case FORMAT_GIF:
		return picture_decode_gif(source, picture, problem);
	case FORMAT_PNM:
		return picture_decode_pnm(source, picture, problem);
	default:
		if (source->error)
			return source_fail(source, "its header", problem);
		return problem_set(problem, source_ended(source)
						    ? "it is empty"
						    : "not a PNG, JPEG, GIF or PNM picture");
	}
}

bool picture_blame(const struct source *source, struct problem *problem)
{
	struct problem cause = *problem;

	return problem_set(problem, "%s: %s", source->name, cause.text);
}

bool picture_load_reduced(const char *path, unsigned least_side, struct picture *picture,
			  struct problem *problem)
{
	struct source source;

	*picture = (struct picture){0};
	if (!source_open(&source, path, problem))
		return false;
	bool loaded = picture_decode(&source, least_side, picture, problem);
	if (!loaded) {
		picture_free(picture);
		picture_blame(&source, problem);
	}
	source_close(&source);
	return loaded;
}

bool picture_load(const char *path, struct picture *picture, struct problem *problem)
{
	return picture_load_reduced(path, 0, picture, problem);
}
