#include <setjmp.h>
#include <stdio.h>

#include <jpeglib.h>

#include <jerror.h>

#include "picture/exif.h"
#include "picture/formats.h"

enum { EXIF_MARKER = JPEG_APP0 + 1, MAX_REDUCTION = 8, MAX_SCANS = 200 };

struct jpeg_job {
	struct jpeg_decompress_struct decoder;
	struct jpeg_error_mgr errors;
	struct jpeg_source_mgr input;
	struct jpeg_progress_mgr progress;
	struct source *source;
	struct problem *problem;
	jmp_buf unwind;
	uint8_t buffer[4096];
};

static void on_error(j_common_ptr common)
{
	struct jpeg_job *job = common->client_data;
	char message[JMSG_LENGTH_MAX];

	common->err->format_message(common, message);
	problem_set(job->problem, "damaged or unsupported JPEG: %s", message);
	longjmp(job->unwind, 1);
}

/* After most warnings libjpeg makes pixels up, which would pass for a fault of the panel. */
static void on_message(j_common_ptr common, int level)
{
	int code = common->err->msg_code;

	if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
	    code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL)
		on_error(common);
}

/* Each scan costs a pass over the whole picture, so a small file could take hours. */
static void on_progress(j_common_ptr common)
{
	struct jpeg_job *job = common->client_data;

	if (job->decoder.input_scan_number <= MAX_SCANS)
		return;
	problem_set(job->problem, "the JPEG has more than %d scans", MAX_SCANS);
	longjmp(job->unwind, 1);
}

static boolean fill_input(j_decompress_ptr decoder)
{
	struct jpeg_job *job = decoder->client_data;

	job->input.next_input_byte = job->buffer;
	job->input.bytes_in_buffer = source_read(job->source, job->buffer, sizeof(job->buffer));
	if (job->input.bytes_in_buffer)
		return TRUE;
	source_fail(job->source, "the JPEG", job->problem);
	longjmp(job->unwind, 1);
}

static void skip_input(j_decompress_ptr decoder, long length)
{
	struct jpeg_source_mgr *input = decoder->src;

	if (length <= 0)
		return;
	while ((size_t)length > input->bytes_in_buffer) {
		length -= (long)input->bytes_in_buffer;
		fill_input(decoder);
	}
	input->next_input_byte += length;
	input->bytes_in_buffer -= (size_t)length;
}

static void do_nothing(j_decompress_ptr decoder)
{
	(void)decoder;
}

static enum orientation find_orientation(const struct jpeg_decompress_struct *decoder)
{
	enum orientation found = ORIENT_UPRIGHT;

	for (jpeg_saved_marker_ptr marker = decoder->marker_list; marker && found == ORIENT_UPRIGHT;
	     marker = marker->next)
		found = exif_orientation(marker->data, marker->data_length);
	return found;
}

static void choose_output(struct jpeg_decompress_struct *decoder, unsigned least_side)
{
	unsigned width = decoder->image_width, height = decoder->image_height;
	unsigned side = width < height ? width : height;

	/* libjpeg makes gray of everything but ink. */
	decoder->out_color_space = decoder->num_components == 4 ? JCS_CMYK : JCS_GRAYSCALE;
	decoder->scale_num = decoder->scale_denom = 1;
	while (least_side && decoder->scale_denom < MAX_REDUCTION &&
	       side / (2 * decoder->scale_denom) >= least_side)
		decoder->scale_denom *= 2;
}

/* Adobe's programs store ink inverted, and mark their files. */
static uint8_t gray_of_ink(const uint8_t ink[4], bool inverted)
{
	unsigned flip = inverted ? 0 : 255;

	return gray_of_rgb(ink[0] ^ flip, ink[1] ^ flip, ink[2] ^ flip) * (ink[3] ^ flip) / 255;
}

static void read_rows(struct jpeg_decompress_struct *decoder, struct picture *picture)
{
	unsigned channels = (unsigned)decoder->output_components;
	JSAMPARRAY row = decoder->mem->alloc_sarray((j_common_ptr)decoder, JPOOL_IMAGE,
						    picture->width * channels, 1);
	uint8_t *next = picture->pixels;

	for (unsigned y = 0; y < picture->height; y++) {
		jpeg_read_scanlines(decoder, row, 1);
		for (unsigned x = 0; x < picture->width; x++)
			*next++ = channels == 1
					  ? row[0][x]
					  : gray_of_ink(row[0] + 4 * x, decoder->saw_Adobe_marker);
	}
}

static bool read_picture(struct jpeg_job *job, unsigned least_side, struct picture *picture)
{
	struct jpeg_decompress_struct *decoder = &job->decoder;

	jpeg_create_decompress(decoder);
	decoder->src = &job->input;
	decoder->progress = &job->progress;
	jpeg_save_markers(decoder, EXIF_MARKER, 0xffff);
	jpeg_read_header(decoder, TRUE);
	if (!picture_check_size(decoder->image_width, decoder->image_height, job->problem))
		return false;

	enum orientation orientation = find_orientation(decoder);
	choose_output(decoder, least_side);
	jpeg_start_decompress(decoder);
	if (!picture_new(picture, decoder->output_width, decoder->output_height, job->problem))
		return false;
	read_rows(decoder, picture);
	jpeg_finish_decompress(decoder);
	return picture_orient(picture, orientation, job->problem);
}

static bool read_or_unwind(struct jpeg_job *job, unsigned least_side, struct picture *picture)
{
	if (setjmp(job->unwind))
		return false;
	return read_picture(job, least_side, picture);
}

bool picture_decode_jpeg(struct source *source, unsigned least_side, struct picture *picture,
			 struct problem *problem)
{
	struct jpeg_job job = {
		.input = {.init_source = do_nothing,
			  .fill_input_buffer = fill_input,
			  .skip_input_data = skip_input,
			  .resync_to_restart = jpeg_resync_to_restart,
			  .term_source = do_nothing},
		.progress = {.progress_monitor = on_progress},
		.source = source,
		.problem = problem,
	};

	job.decoder.client_data = &job;
	job.decoder.err = jpeg_std_error(&job.errors);
	job.errors.error_exit = on_error;
	job.errors.emit_message = on_message;

	bool done = read_or_unwind(&job, least_side, picture);
	jpeg_destroy_decompress(&job.decoder);
	return done;
}
