/* Draws a gray ramp at an odd position. Usage: blit [DEVICE] */
#include <stdio.h>

#include <oledrig.h>

enum { WIDTH = 96, HEIGHT = 21 };

static int draw(struct oledrig *rig)
{
	uint8_t ramp[HEIGHT][WIDTH];

	for (int y = 0; y < HEIGHT; y++)
		for (int x = 0; x < WIDTH; x++)
			ramp[y][x] = (uint8_t)(x * 16 / WIDTH * 17);

	int status = oledrig_power_up(rig, OLEDRIG_POWER_LIT);
	if (status == OLEDRIG_OK)
		status = oledrig_blit(rig, 37, 5, WIDTH, HEIGHT, &ramp[0][0], WIDTH);
	/* Only this says that the bytes reached the pins. */
	return status == OLEDRIG_OK ? oledrig_sync(rig) : status;
}

int main(int argc, char **argv)
{
	struct oledrig_profile *profile = NULL;
	struct oledrig *rig = NULL;

	int status = oledrig_profile_load("ssd1322", &profile);
	if (status == OLEDRIG_OK)
		status = oledrig_open(argc > 1 ? argv[1] : NULL, profile, NULL, &rig);
	if (status == OLEDRIG_OK)
		status = draw(rig);
	puts(status == OLEDRIG_OK ? "The ramp is drawn, and the panel stays lit."
				  : oledrig_last_error());

	oledrig_close(rig);
	oledrig_profile_free(profile);
	return status != OLEDRIG_OK;
}
