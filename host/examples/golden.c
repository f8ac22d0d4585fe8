/*
 * A golden-image test for CI: draws on the simulator, and compares the glass with a file of raw
 * pixels. Usage: golden FILE [--update]
 */
#include <stdio.h>
#include <string.h>

#include <oledrig.h>

enum { WIDTH = 256, HEIGHT = 64, PIXELS = WIDTH * HEIGHT };

/* Stands for the display code under test. */
static int draw_gauge(struct oledrig *rig, unsigned percent)
{
	uint8_t bar[8][200];

	memset(bar, 3 * 17, sizeof bar);
	for (int y = 1; y < 7; y++)
		memset(bar[y], 255, 2 * percent);
	return oledrig_blit(rig, 13, 40, 200, 8, &bar[0][0], 200);
}

/* Returns how many things the panel objected to, or a negative status. */
static int render(struct oledrig *rig, uint8_t *glass)
{
	struct oledrig_finding first;
	int status;

	if ((status = oledrig_power_up(rig, OLEDRIG_POWER_LIT)) < 0)
		return status;
	if ((status = draw_gauge(rig, 62)) < 0)
		return status;
	if ((status = oledrig_sim_snapshot(rig, glass)) < 0)
		return status;
	if ((status = oledrig_sim_findings(rig, &first, 1)) > 0)
		printf("%s: %s\n", first.symbol, first.message);
	return status;
}

static bool save(const char *path, const uint8_t *glass)
{
	FILE *file = fopen(path, "wb");
	bool written = file && fwrite(glass, 1, PIXELS, file) == PIXELS;

	return file && fclose(file) == 0 && written;
}

static bool matches(const char *path, const uint8_t *glass)
{
	uint8_t golden[PIXELS + 1];
	FILE *file = fopen(path, "rb");
	size_t length = file ? fread(golden, 1, sizeof golden, file) : 0;

	if (file)
		fclose(file);
	return length == PIXELS && memcmp(golden, glass, PIXELS) == 0;
}

int main(int argc, char **argv)
{
	bool update = argc == 3 && strcmp(argv[2], "--update") == 0;
	struct oledrig_profile *profile = NULL;
	struct oledrig *rig = NULL;
	uint8_t glass[PIXELS] = {0};

	if (argc != 2 && !update) {
		puts("Usage: golden FILE [--update]");
		return 2;
	}
	int result = oledrig_profile_load("ssd1362", &profile);
	if (result == OLEDRIG_OK)
		result = oledrig_open("sim", profile, NULL, &rig);
	if (result == OLEDRIG_OK)
		result = render(rig, glass);
	if (result < 0)
		puts(oledrig_last_error());
	oledrig_close(rig);
	oledrig_profile_free(profile);

	bool passed = result == 0 && (update ? save(argv[1], glass) : matches(argv[1], glass));
	printf("%s: %s\n", argv[1], passed ? "ok" : "FAILED");
	return !passed;
}
