/* Composes frames as browsers do: the background is transparent, and so shows the black glass. */
#include <gif_lib.h>
#include <stdlib.h>
#include <string.h>

#include "picture/formats.h"
#include "picture/video.h"

/* A delay of zero was never meant as "at once"; every viewer takes it as a tenth of a second. */
enum { US_PER_DELAY_UNIT = 10000, UNSET_DELAY = 10, MAX_LINE = 65535 };

struct gif {
	GifFileType *file;
	struct source *source;
	bool ran_dry;
	GraphicsControlBlock control; /* of the latest frame */
	GifImageDesc area;	      /* likewise */
	struct picture beneath;	      /* the screen before it, if it is to be undone */
	GifPixelType line[MAX_LINE];
};

static const GraphicsControlBlock no_control = {.TransparentColor = NO_TRANSPARENT_COLOR};

static int on_read(GifFileType *file, GifByteType *bytes, int length)
{
	struct gif *gif = file->UserData;
	int count = (int)source_read(gif->source, bytes, (size_t)length);

	gif->ran_dry |= count < length;
	return count;
}

static bool explain(const struct gif *gif, int error, struct problem *problem)
{
	const char *text = GifErrorString(error);

	if (gif->ran_dry)
		return source_fail(gif->source, "the GIF", problem);
	return problem_set(problem, "damaged GIF: %s", text ? text : "a block is malformed");
}

/* How much of a span lies on the screen. */
static unsigned visible(int start, int length, unsigned limit)
{
	if ((unsigned)start >= limit)
		return 0;
	return (unsigned)(start + length) > limit ? limit - (unsigned)start : (unsigned)length;
}

static void dispose_of_frame(struct gif *gif, struct picture *screen)
{
	unsigned columns = visible(gif->area.Left, gif->area.Width, screen->width);
	unsigned rows = visible(gif->area.Top, gif->area.Height, screen->height);

	for (unsigned row = 0; row < rows && columns; row++) {
		size_t at = (size_t)(gif->area.Top + row) * screen->width + gif->area.Left;

		if (gif->control.DisposalMode == DISPOSE_BACKGROUND)
			memset(screen->pixels + at, 0, columns);
		else if (gif->control.DisposalMode == DISPOSE_PREVIOUS)
			memcpy(screen->pixels + at, gif->beneath.pixels + at, columns);
	}
}

static bool read_extension(struct gif *gif)
{
	GifByteType *block;
	int code;

	if (DGifGetExtension(gif->file, &code, &block) != GIF_OK)
		return false;
	if (code == GRAPHICS_EXT_FUNC_CODE && block &&
	    DGifExtensionToGCB(block[0], block + 1, &gif->control) != GIF_OK)
		return false;
	while (block)
		if (DGifGetExtensionNext(gif->file, &block) != GIF_OK)
			return false;
	return true;
}

static bool draw_line(struct gif *gif, const uint8_t grays[256], unsigned y, struct picture *screen)
{
	unsigned columns = visible(gif->area.Left, gif->area.Width, screen->width);

	if (DGifGetLine(gif->file, gif->line, gif->area.Width) != GIF_OK)
		return false;
	for (unsigned x = 0; x < columns && y < screen->height; x++)
		if (gif->line[x] != gif->control.TransparentColor)
			screen->pixels[(size_t)y * screen->width + gif->area.Left + x] =
				grays[gif->line[x]];
	return true;
}

static bool draw_frame(struct gif *gif, const ColorMapObject *palette, struct picture *screen)
{
	static const int first_row[] = {0, 4, 2, 1}, row_step[] = {8, 8, 4, 2};
	bool interlaced = gif->area.Interlace;
	uint8_t grays[256] = {0};

	for (int i = 0; i < palette->ColorCount; i++)
		grays[i] = gray_of_rgb(palette->Colors[i].Red, palette->Colors[i].Green,
				       palette->Colors[i].Blue);
	for (int pass = 0; pass < (interlaced ? 4 : 1); pass++)
		for (int row = first_row[pass]; row < gif->area.Height;
		     row += interlaced ? row_step[pass] : 1)
			if (!draw_line(gif, grays, (unsigned)(gif->area.Top + row), screen))
				return false;
	return true;
}

static bool read_frame(struct gif *gif, struct picture *screen, struct problem *problem)
{
	/* DGifGetImageDesc() would keep a record of every frame, without end. */
	if (DGifGetImageHeader(gif->file) != GIF_OK)
		return explain(gif, gif->file->Error, problem);
	gif->area = gif->file->Image;

	const ColorMapObject *palette =
		gif->area.ColorMap ? gif->area.ColorMap : gif->file->SColorMap;
	if (!palette)
		return explain(gif, D_GIF_ERR_NO_COLOR_MAP, problem);
	if (!picture_check_size(gif->area.Width, gif->area.Height, problem))
		return false;
	if (gif->control.DisposalMode == DISPOSE_PREVIOUS)
		memcpy(gif->beneath.pixels, screen->pixels, (size_t)screen->width * screen->height);
	return draw_frame(gif, palette, screen) || explain(gif, gif->file->Error, problem);
}

static enum video_result next_frame(struct video *video, struct problem *problem)
{
	struct gif *gif = video->decoder;
	GifRecordType record;

	dispose_of_frame(gif, &video->frame);
	gif->control = no_control;
	do {
		if (DGifGetRecordType(gif->file, &record) != GIF_OK ||
		    (record == EXTENSION_RECORD_TYPE && !read_extension(gif))) {
			explain(gif, gif->file->Error, problem);
			return VIDEO_FAILED;
		}
	} while (record == EXTENSION_RECORD_TYPE);

	if (record == TERMINATE_RECORD_TYPE)
		return VIDEO_END;
	uint64_t delay = gif->control.DelayTime ? gif->control.DelayTime : UNSET_DELAY;
	video->period = (struct frame_period){delay * US_PER_DELAY_UNIT, 1};
	return read_frame(gif, &video->frame, problem) ? VIDEO_FRAME : VIDEO_FAILED;
}

static void release(void *decoder)
{
	struct gif *gif = decoder;
	int error;

	if (gif->file)
		DGifCloseFile(gif->file, &error);
	picture_free(&gif->beneath);
	free(gif);
}

bool video_open_gif(struct video *video, struct source *source, struct problem *problem)
{
	struct gif *gif = calloc(1, sizeof(*gif));
	int error = 0;

	*video = (struct video){
		.source = source, .decoder = gif, .next = next_frame, .release = release};
	if (!gif)
		return problem_set(problem, "out of memory");
	gif->source = source;
	gif->file = DGifOpen(gif, on_read, &error);
	if (!gif->file)
		return explain(gif, error, problem);
	return picture_new(&video->frame, gif->file->SWidth, gif->file->SHeight, problem) &&
	       picture_new(&gif->beneath, gif->file->SWidth, gif->file->SHeight, problem);
}

/* The first frame. The others are decoded too, because only that finds a file that was cut. */
bool picture_decode_gif(struct source *source, struct picture *picture, struct problem *problem)
{
	struct video video;
	enum video_result result = VIDEO_FAILED;

	if (video_open_gif(&video, source, problem) && video_next(&video, problem) == VIDEO_FRAME &&
	    picture_new(picture, video.frame.width, video.frame.height, problem)) {
		memcpy(picture->pixels, video.frame.pixels,
		       (size_t)picture->width * picture->height);
		do
			result = video_next(&video, problem);
		while (result == VIDEO_FRAME);
	}
	video_close(&video);
	return result == VIDEO_END;
}
