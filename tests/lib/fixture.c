#include "lib/fixture.h"

#include <stdlib.h>

struct oledrig *open_rig(const char *device, const char *panel, struct oledrig_options options)
{
	struct oledrig_profile *profile = NULL;
	struct oledrig *rig = NULL;

	if (panel)
		assert_ok(oledrig_profile_load(panel, &profile));
	assert_ok(oledrig_open(device, profile, &options, &rig));
	oledrig_profile_free(profile);
	return rig;
}

struct oledrig *open_lit(const char *panel, struct oledrig_options options)
{
	struct oledrig *rig = open_rig("sim", panel, options);

	assert_ok(oledrig_power_up(rig, OLEDRIG_POWER_LIT));
	return rig;
}

static size_t picture_size(const struct oledrig *rig)
{
	const struct oledrig_glass *glass = &oledrig_get_panel(rig)->glass;

	return (size_t)glass->width * glass->height;
}

void make_noise(const struct oledrig *rig, unsigned seed, uint8_t *pixels)
{
	unsigned levels = oledrig_get_panel(rig)->levels;

	for (size_t i = 0; i < picture_size(rig); i++)
		pixels[i] =
			(uint8_t)((unsigned)(rand_r(&seed) >> 8) % levels * (255 / (levels - 1)));
}

void show(struct oledrig *rig, const uint8_t *pixels)
{
	assert_ok(oledrig_show_frame(rig, pixels, oledrig_get_panel(rig)->glass.width));
}

void assert_glass(struct oledrig *rig, const uint8_t *pixels)
{
	uint8_t glass[LARGEST_PICTURE];

	assert_ok(oledrig_sim_snapshot(rig, glass));
	ck_assert_mem_eq(glass, pixels, picture_size(rig));
}

void assert_no_findings(struct oledrig *rig, bool allow_warnings)
{
	struct oledrig_finding findings[64];
	int count = oledrig_sim_findings(rig, findings, 64);

	assert_ok(count);
	for (int i = 0; i < count && i < 64; i++)
		ck_assert_msg(allow_warnings && findings[i].kind == OLEDRIG_FINDING_WARNING,
			      "%s: %s", findings[i].symbol, findings[i].message);
}

void close_clean(struct oledrig *rig)
{
	assert_no_findings(rig, false);
	assert_ok(oledrig_close(rig));
}

struct oledrig_info info_of(struct oledrig *rig)
{
	struct oledrig_info info;

	assert_ok(oledrig_get_info(rig, &info));
	return info;
}
