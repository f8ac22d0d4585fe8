/* Samples are taken as they are: gamma and colour profiles would move a picture off its levels. */
#include <png.h>
#include <stdlib.h>

#include "picture/formats.h"

struct png_job {
	struct source *source;
	struct problem *problem;
	uint8_t *row;
};

static void on_error(png_structp png, png_const_charp message)
{
	struct png_job *job = png_get_error_ptr(png);

	problem_set(job->problem, "damaged PNG: %s", message);
	png_longjmp(png, 1);
}

/* libpng warns only of chunks that make no difference here. */
static void on_warning(png_structp png, png_const_charp message)
{
	(void)png;
	(void)message;
}

static void on_read(png_structp png, png_bytep bytes, size_t length)
{
	struct png_job *job = png_get_io_ptr(png);

	if (source_read(job->source, bytes, length) == length)
		return;
	source_fail(job->source, "the PNG", job->problem);
	png_longjmp(png, 1);
}

/* The pixels of one interlace pass, or of the whole picture. */
struct lattice {
	unsigned left, top, x_step, y_step;
};

/* Placing each pass ourselves needs one row of samples, where libpng would need them all. */
static void read_pass(png_structp png, uint8_t *row, unsigned channels, struct lattice pass,
		      struct picture *picture)
{
	if (pass.left >= picture->width)
		return;
	for (unsigned y = pass.top; y < picture->height; y += pass.y_step) {
		uint8_t *line = picture->pixels + (size_t)y * picture->width;
		const uint8_t *samples = row;

		png_read_row(png, row, NULL);
		for (unsigned x = pass.left; x < picture->width;
		     x += pass.x_step, samples += channels)
			line[x] = gray_of_samples(samples, channels);
	}
}

static bool read_picture(png_structp png, png_infop info, struct png_job *job,
			 struct picture *picture)
{
	static const struct lattice adam7[] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8},
					       {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2},
					       {0, 1, 1, 2}};

	png_set_read_fn(png, job, on_read);
	/* Our own limit is lower, and has the better message. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);
	if (!picture_new(picture, png_get_image_width(png, info), png_get_image_height(png, info),
			 job->problem))
		return false;

	png_set_expand(png);
	png_set_scale_16(png);
	png_read_update_info(png, info);
	job->row = malloc(png_get_rowbytes(png, info));
	if (!job->row)
		return problem_set(job->problem, "out of memory");

	unsigned channels = png_get_channels(png, info);
	if (png_get_interlace_type(png, info) == PNG_INTERLACE_NONE)
		read_pass(png, job->row, channels, (struct lattice){0, 0, 1, 1}, picture);
	else
		for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
			read_pass(png, job->row, channels, adam7[pass], picture);
	png_read_end(png, NULL);
	return true;
}

static bool read_or_unwind(png_structp png, png_infop info, struct png_job *job,
			   struct picture *picture)
{
	if (setjmp(png_jmpbuf(png)))
		return false;
	return read_picture(png, info, job, picture);
}

bool picture_decode_png(struct source *source, struct picture *picture, struct problem *problem)
{
	struct png_job job = {.source = source, .problem = problem};
	png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning);
	png_infop info = png ? png_create_info_struct(png) : NULL;
	bool done = info ? read_or_unwind(png, info, &job, picture)
			 : problem_set(problem, "out of memory");

	png_destroy_read_struct(&png, &info, NULL);
	free(job.row);
	return done;
}
