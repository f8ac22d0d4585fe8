#include "display.h"

/* With --at the box is --size, or else the picture itself. */
static int choose_box(struct cli *cli, const struct display *display, struct placement *box)
{
	bool sized = option_given(cli, "size");

	*box = display->placement;
	if (sized && !display->blit)
		return cli_fail(cli, EXIT_USAGE, "--size needs --at");
	if (display->blit && !sized) {
		if (display->scale_given && box->mode != SCALE_NONE)
			return cli_fail(cli, EXIT_USAGE, "scaling with --at needs --size WxH");
		box->mode = SCALE_NONE;
		box->width = box->height = 0;
	}
	return option_size(cli, "size", &box->width, &box->height);
}

/* Leaves the picture in scaler->result. */
static bool load_into_box(const char *path, struct placement box, struct scaler *scaler,
			  struct problem *problem)
{
	/* With twice the pixels that are needed, a reduced JPEG looks no different. */
	unsigned least_side = 2 * (box.width > box.height ? box.width : box.height);
	struct picture picture;

	if (!picture_load_reduced(path, box.mode == SCALE_NONE ? 0 : least_side, &picture, problem))
		return false;
	if (!box.width) {
		bool swap = orientation_swaps_sides(box.orientation);

		box.width = swap ? picture.height : picture.width;
		box.height = swap ? picture.width : picture.height;
	}
	bool ready = scaler_init(scaler, picture.width, picture.height, box, problem);
	if (ready)
		scaler_run(scaler, picture.pixels);
	picture_free(&picture);
	return ready;
}

static int run(struct cli *cli)
{
	struct display display;
	struct placement box;
	struct scaler scaler = {0};
	struct problem problem;
	int status = display_read_options(cli, DITHER_DIFFUSION, &display);

	if (!status)
		status = choose_box(cli, &display, &box);
	if (!status && !load_into_box(cli->args[0], box, &scaler, &problem))
		status = cli_fail(cli, EXIT_USAGE, "%s", problem.text);
	if (!status) {
		dither_apply(display.dither, &scaler.result, display.panel->levels, display.left,
			     display.top);
		status = display_still(cli, &display, &scaler.result);
	}
	scaler_free(&scaler);
	return status;
}

static const struct option_spec options[] = {
	DITHER_OPTION("diffusion"),
	SCALE_OPTIONS,
	AT_OPTION,
	{.name = "size", .value = "WxH", .help = "with --at: scale into a box of this size"},
	LOOK_OPTIONS,
	{0},
};

const struct command command_show = {
	.name = "show",
	.summary = "put a picture on the panel",
	.usage = "IMAGE",
	.help = "Shows a PNG, JPEG, GIF or PNM picture; - reads standard input. Colour becomes "
		"gray, "
		"and what is transparent becomes black. A picture at the panel's size and levels "
		"is "
		"shown unchanged. The limit is 16384 pixels a side, and 8192x8192 in all.\n\n"
		"The panel stays lit, unless --hold is given.",
	.example = "oledrig -d sim -p ssd1322 show photo.jpg --fill --snapshot glass.png\n"
		   "oledrig -p ssd1306 show icon.png --at 100,3",
	.options = options,
	.uses = USES_RIG | USES_GLASS | USES_HOLD,
	.min_args = 1,
	.max_args = 1,
	.run = run,
};
