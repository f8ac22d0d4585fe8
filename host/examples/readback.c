/* Writes noise to an SSD1306 and reads it back. Usage: readback [DEVICE [SIMULATED-FAULT]] */
#include <stdio.h>

#include <oledrig.h>

enum { WIDTH = 128, HEIGHT = 64, PIXELS = WIDTH * HEIGHT };

/* Returns how many pixels came back wrong, or a negative status. */
static int count_wrong_pixels(struct oledrig *rig)
{
	uint8_t sent[PIXELS], read[PIXELS];
	uint32_t noise = 1;
	int status, wrong = 0;

	for (int i = 0; i < PIXELS; i++) {
		noise = noise * 1664525 + 1013904223;
		sent[i] = noise >> 31 ? 255 : 0;
	}
	if ((status = oledrig_power_up(rig, OLEDRIG_POWER_DARK)) < 0)
		return status;
	if ((status = oledrig_show_frame(rig, sent, WIDTH)) < 0)
		return status;
	if ((status = oledrig_read_frame(rig, read, WIDTH)) < 0)
		return status;
	for (int i = 0; i < PIXELS; i++)
		wrong += sent[i] != read[i];
	return wrong;
}

int main(int argc, char **argv)
{
	const char *faults[] = {argc > 2 ? argv[2] : NULL, NULL};
	struct oledrig_options options = {.faults = faults};
	struct oledrig_profile *profile = NULL;
	struct oledrig *rig = NULL;

	int result = oledrig_profile_load("ssd1306", &profile);
	if (result == OLEDRIG_OK)
		result = oledrig_open(argc > 1 ? argv[1] : NULL, profile, &options, &rig);
	if (result == OLEDRIG_OK)
		result = count_wrong_pixels(rig);
	if (result < 0)
		puts(oledrig_last_error());
	else
		printf("%d of %d pixels came back wrong.\n", result, PIXELS);

	if (rig && oledrig_power_down(rig) < 0)
		printf("The module may still be powered: %s\n", oledrig_last_error());
	oledrig_close(rig);
	oledrig_profile_free(profile);
	return result != 0;
}
