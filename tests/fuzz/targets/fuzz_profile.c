/* A profile's text. One that is accepted must then be safe to drive a rig and a model with. */
#include <string.h>

#include "oledrig_model.h"
#include "peer.h"
#include "profile/profile.h"

static void drive(const struct oledrig_profile *profile, enum oledrig_bus bus)
{
	static const uint8_t white = 255;
	const struct oledrig_glass *glass = &profile->panel.glass;
	struct oledrig *rig;

	peer_follow(NULL);
	/* The FPGA's counters may be too short for its timing, or its store for its steps. */
	if (oledrig_open("sim", profile, &(struct oledrig_options){.bus = bus}, &rig) < 0)
		return;
	assert(oledrig_power_up(rig, OLEDRIG_POWER_LIT) == OLEDRIG_OK);
	assert(oledrig_blit(rig, (int)glass->width - 1, (int)glass->height - 1, 1, 1, &white, 1) ==
	       OLEDRIG_OK);
	assert(oledrig_power_down(rig) == OLEDRIG_OK);
	assert(oledrig_close(rig) == OLEDRIG_OK);
}

static void build_model(const struct oledrig_profile *profile)
{
	struct oledrig_model *model;

	if (oledrig_model_new(&(struct oledrig_model_config){.glass = profile->panel.glass},
			      &model) == OLEDRIG_OK)
		oledrig_model_free(model);
}

void fuzz(struct input *input)
{
	struct oledrig_profile profile;

	if (profile_parse((const char *)input->bytes, input->length, "in.ini", &profile) < 0) {
		assert(strncmp(oledrig_last_error(), "in.ini:", strlen("in.ini:")) == 0);
		return;
	}
	assert(profile.panel.buses);

	unsigned bus = input->length % OLEDRIG_BUS_COUNT;
	while (!(profile.panel.buses >> bus & 1))
		bus = (bus + 1) % OLEDRIG_BUS_COUNT;
	drive(&profile, bus);
	build_model(&profile);
}
