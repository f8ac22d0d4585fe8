/* The supplies and RES#: what they do to the chip, and the rules on their order and delays. */
#ifndef MODEL_POWER_H
#define MODEL_POWER_H

#include "base.h"

struct model_power {
	bool vdd, vcc, in_reset;
	bool judged;   /* the supplies are real pins, and not assumed */
	bool has_byte; /* since VDD came up */

	uint64_t vdd_on_ps, vcc_on_ps, vcc_off_ps;

	uint64_t reset_fell_ps;
	bool reset_from_power_up; /* RES# has been low for as long as VDD has been on */
	int64_t power_up_hold_ps; /* how long that lasted, once VDD had settled */
	bool was_reset;
	uint64_t first_reset_ps;
	uint64_t first_vcc_ps; /* until it has been judged against first_reset_ps */

	bool pump_on, pump_used;
	bool pump_declined; /* 8D 10 has come since VDD did */
	uint64_t pump_off_ps;
	bool vcc_was_vbat; /* at the last switch-off, the charge pump's sequence applied */
};

/* Both supplies have been sound for a long time. This is how a model starts. */
void model_assume_supplies(struct oledrig_model *model);

/* A good reset, however it came about. */
void model_assume_reset(struct oledrig_model *model);

/* Takes levels that are found, with no edge, and then each change. */
void model_power_resume(struct oledrig_model *model, bool vdd, bool vcc, bool in_reset);
void model_power_change(struct oledrig_model *model, bool vdd, bool vcc, bool in_reset);

/* The chip says what the rules need to know. */
void model_power_first_byte(struct oledrig_model *model);
void model_power_display_on(struct oledrig_model *model);
void model_power_set_pump(struct oledrig_model *model, bool on);

/* Whether the glass has a supply to light it. */
bool model_has_panel_supply(const struct oledrig_model *model);

#endif
