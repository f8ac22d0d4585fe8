#include "records/ram_image.h"

#include <stdlib.h>

#include "records/pattern.h"

static struct oledrig_window glass_window(const struct oledrig_panel *panel)
{
	const struct oledrig_glass *glass = &panel->glass;
	const struct oledrig_ram_shape *ram = &panel->ram;
	unsigned last_segment = glass->first_segment + glass->width * glass->segments_per_pixel - 1;
	unsigned first_column = glass->first_segment / ram->cell_width;

	return (struct oledrig_window){
		.column = first_column,
		.columns = last_segment / ram->cell_width - first_column + 1,
		.rows = (glass->height + ram->cell_height - 1) / ram->cell_height,
	};
}

/* `segment` counts from the window's left edge. */
static void put_segment(const struct oledrig_panel *panel, struct ram_image *image,
			unsigned segment, unsigned y, uint8_t value)
{
	size_t row_bytes = image->window.columns * panel->ram.cell_bytes;

	if (panel->levels == 2)
		image->bytes[y / 8 * row_bytes + segment] |= (value >> 7) << y % 8;
	else
		image->bytes[y * row_bytes + segment / 2] |= (value >> 4) << (segment % 2 ? 0 : 4);
}

bool ram_image_of_pattern(const char *name, const struct oledrig_panel *panel,
			  struct ram_image *image)
{
	const struct oledrig_glass *glass = &panel->glass;
	unsigned margin = glass->first_segment % panel->ram.cell_width;
	uint8_t *pixels = calloc(glass->width, glass->height);

	image->window = glass_window(panel);
	image->size = image->window.columns * image->window.rows * panel->ram.cell_bytes;
	image->bytes = pixels ? calloc(image->size, 1) : NULL;
	if (image->bytes) {
		pattern_draw(name, panel, pixels);
		for (unsigned y = 0; y < glass->height; y++)
			for (unsigned i = 0; i < glass->width * glass->segments_per_pixel; i++)
				put_segment(
					panel, image, margin + i, y,
					pixels[y * glass->width + i / glass->segments_per_pixel]);
	}
	free(pixels);
	return image->bytes != NULL;
}
