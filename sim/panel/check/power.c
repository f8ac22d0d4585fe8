#include "model.h"

/* Minimums. Delays that the datasheets give only as typical are not rules. */
static const struct delays {
	int64_t vdd_to_reset_ps;
	int64_t reset_ps; /* the pulse, and also from its start to VCC */
	int64_t vdd_to_command_ps;
	int64_t vcc_to_display_on_ps;
	int64_t vcc_to_vdd_off_ps;
} delays_by_part[PART_COUNT] = {
	[PART_SSD1306] = {0, 3 * PS_PER_US, 0, 0, 80 * PS_PER_MS},
	[PART_SSD1309] = {0, 3 * PS_PER_US, 0, 100 * PS_PER_MS, 100 * PS_PER_MS},
	[PART_SSD1322] = {PS_PER_MS, 100 * PS_PER_US, 300 * PS_PER_MS, 0, 80 * PS_PER_MS},
	[PART_SSD1362] = {PS_PER_MS, 100 * PS_PER_US, 50 * PS_PER_MS, 0, 0},
};

/* An SSD1306 that runs on its charge pump goes down by these instead. */
#define PUMP_TO_VBAT_OFF_PS (100 * PS_PER_MS)
#define VBAT_TO_VDD_OFF_PS (5 * PS_PER_MS)

static const struct delays *delays_of(const struct oledrig_model *model)
{
	return &delays_by_part[model->controller->part];
}

static void require_delay(struct oledrig_model *model, enum model_finding_id id, const char *what,
			  uint64_t from_ps, uint64_t to_ps, int64_t limit_ps)
{
	if (from_ps == NEVER || to_ps == NEVER)
		return;

	int64_t measured_ps = model_interval(from_ps, to_ps);
	if (model_falls_short(model, measured_ps, limit_ps))
		model_report_delay(model, id, what, measured_ps, limit_ps);
}

static void forget_history(struct model_power *power)
{
	*power = (struct model_power){
		.vdd = power->vdd,
		.vcc = power->vcc,
		.judged = power->judged,
		.vdd_on_ps = NEVER,
		.vcc_on_ps = NEVER,
		.vcc_off_ps = NEVER,
		.reset_fell_ps = NEVER,
		.first_reset_ps = NEVER,
		.first_vcc_ps = NEVER,
		.pump_off_ps = NEVER,
	};
}

void model_assume_supplies(struct oledrig_model *model)
{
	forget_history(&model->power);
	model->power.vdd = model->power.vcc = true;
	model->power.was_reset = model->config.assume_reset;
}

bool model_has_panel_supply(const struct oledrig_model *model)
{
	const struct model_power *power = &model->power;

	return power->vdd && power->vcc && (power->pump_on || !power->pump_used);
}

/* ---- Reset ---- */

static void reset_chip(struct oledrig_model *model, const char *event)
{
	model_abandon_command(model, "a reset");
	model_list_event(model, event);
	model_reset_chip(model);
	if (model->power.pump_on)
		model_power_set_pump(model, false);
}

void model_assume_reset(struct oledrig_model *model)
{
	reset_chip(model, "reset");
	model->power.was_reset = true;
}

/*
 * Judges the first rise of VCC against the first reset, once both have happened. If there is never
 * a reset, that is a warning of its own.
 */
static void judge_reset_to_vcc(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	if (power->first_reset_ps == NEVER || power->first_vcc_ps == NEVER)
		return;
	require_delay(model, RULE_RESET_TO_VCC, "start of the reset to VCC on",
		      power->first_reset_ps, power->first_vcc_ps, delays_of(model)->reset_ps);
	power->first_vcc_ps = NEVER;
}

/* On an SSD1306 the supply may be VBAT, which can come first. Only AF will tell. */
static void judge_vcc_unless_vbat(struct oledrig_model *model)
{
	if (model->controller->part != PART_SSD1306)
		judge_reset_to_vcc(model);
}

static void count_reset(struct oledrig_model *model, uint64_t began_ps)
{
	if (!model->power.was_reset)
		model->power.first_reset_ps = began_ps;
	model->power.was_reset = true;
	judge_vcc_unless_vbat(model);
}

/* Every host holds RES# low while VDD rises. That is a reset only if it lasts. */
static void end_power_up_hold(struct oledrig_model *model)
{
	struct model_power *power = &model->power;
	uint64_t settled_ps = power->vdd_on_ps + delays_of(model)->vdd_to_reset_ps;

	power->reset_from_power_up = false;
	power->power_up_hold_ps = model_interval(settled_ps, model->now_ps);
	if (!model_falls_short(model, power->power_up_hold_ps, delays_of(model)->reset_ps))
		count_reset(model, settled_ps);
}

static void end_reset(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	model_list_event(model, "RES# high");
	if (power->reset_from_power_up) {
		end_power_up_hold(model);
		return;
	}
	require_delay(model, RULE_VDD_TO_RESET, "VDD on to the reset pulse", power->vdd_on_ps,
		      power->reset_fell_ps, delays_of(model)->vdd_to_reset_ps);
	require_delay(model, WARN_SHORT_RESET, "RES# low for", power->reset_fell_ps, model->now_ps,
		      delays_of(model)->reset_ps);
	count_reset(model, power->reset_fell_ps);
}

/* ---- Supplies ---- */

static void raise_vdd(struct oledrig_model *model, bool in_reset)
{
	struct model_power *power = &model->power;

	model_list_event(model, "VDD on");
	power->vdd = true;
	power->vdd_on_ps = model->now_ps;
	power->in_reset = power->reset_from_power_up = in_reset;
	power->was_reset = model->config.assume_reset;
}

static void raise_vcc(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	model_list_event(model, "VCC on");
	if (!power->vdd)
		model_report(model, RULE_VCC_WITHOUT_VDD, "VCC came on while VDD was off");
	/* If VDD came up unwatched, there may have been a reset that was not seen either. */
	if (power->vcc_on_ps == NEVER &&
	    (power->vdd_on_ps != NEVER || power->was_reset || power->in_reset))
		power->first_vcc_ps = model->now_ps;
	power->vcc = true;
	power->vcc_on_ps = model->now_ps;
	judge_vcc_unless_vbat(model);
}

static void cut_supply(struct oledrig_model *model, const char *supply)
{
	if (model->registers.display_on)
		model_report(model, RULE_CUT_WHILE_ON, "%s went off while the display was on",
			     supply);
	model_keep_last_lit(model);
}

static void judge_vbat_off(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	if (power->pump_on)
		model_report(model, RULE_PUMP_TO_VBAT_OFF,
			     "VBAT went off while the charge pump was enabled");
	else if (power->pump_used)
		require_delay(model, RULE_PUMP_TO_VBAT_OFF, "charge pump off to VBAT off",
			      power->pump_off_ps, model->now_ps, PUMP_TO_VBAT_OFF_PS);

	/* A module whose pump never ran may be of either kind, so either sequence will do. */
	power->vcc_was_vbat =
		power->pump_used ||
		(power->pump_off_ps != NEVER &&
		 !model_falls_short(model, model_interval(power->pump_off_ps, model->now_ps),
				    PUMP_TO_VBAT_OFF_PS));
}

static void drop_vcc(struct oledrig_model *model)
{
	model_list_event(model, "VCC off");
	cut_supply(model, "VCC");
	judge_vbat_off(model);
	model->power.vcc = false;
	model->power.vcc_off_ps = model->now_ps;
}

static void drop_vdd(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	model_abandon_command(model, "the loss of power");
	model_list_event(model, "VDD off");
	cut_supply(model, "VDD");
	if (power->vcc)
		model_report(model, RULE_VCC_WITHOUT_VDD, "VDD went off while VCC was on");
	else if (power->vcc_was_vbat)
		require_delay(model, RULE_VCC_TO_VDD_OFF, "VBAT off to VDD off", power->vcc_off_ps,
			      model->now_ps, VBAT_TO_VDD_OFF_PS);
	else
		require_delay(model, RULE_VCC_TO_VDD_OFF, "VCC off to VDD off", power->vcc_off_ps,
			      model->now_ps, delays_of(model)->vcc_to_vdd_off_ps);
	power->vdd = false;
	forget_history(power);
	model_lose_state(model);
}

void model_power_resume(struct oledrig_model *model, bool vdd, bool vcc, bool in_reset)
{
	struct model_power *power = &model->power;
	struct model_power known = *power;

	if (!vdd || in_reset)
		model_reset_chip(model);
	if (!vdd && known.has_byte)
		model_lose_state(model);
	forget_history(power);
	power->judged = !model->config.assume_powered;
	power->vdd = vdd;
	power->vcc = vcc;
	if (!vdd)
		return;
	power->in_reset = in_reset;
	power->has_byte = known.has_byte;
	power->was_reset = known.was_reset || model->config.assume_reset;
	power->pump_used = known.pump_used;
	power->pump_declined = known.pump_declined;
	power->pump_on = known.pump_on && !in_reset;
}

/* Simultaneous changes are taken in the safe order, with no time between them. */
void model_power_change(struct oledrig_model *model, bool vdd, bool vcc, bool in_reset)
{
	struct model_power *power = &model->power;

	if (power->vcc && !vcc)
		drop_vcc(model);
	if (power->vdd && !vdd)
		drop_vdd(model);
	if (!power->vdd && vdd)
		raise_vdd(model, in_reset);

	if (vdd && in_reset != power->in_reset) {
		power->in_reset = in_reset;
		if (in_reset) {
			power->reset_fell_ps = model->now_ps;
			reset_chip(model, "RES# low");
		} else {
			end_reset(model);
		}
	}
	if (!power->vcc && vcc)
		raise_vcc(model);
}

/* ---- What the chip tells ---- */

void model_power_first_byte(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	power->has_byte = true;
	require_delay(model, RULE_VDD_TO_COMMAND, "VDD on to the first byte", power->vdd_on_ps,
		      model->now_ps, delays_of(model)->vdd_to_command_ps);
	if (power->was_reset)
		return;
	if (power->power_up_hold_ps > 0)
		model_report_delay(model, WARN_SHORT_RESET, "once VDD had settled, RES# low for",
				   power->power_up_hold_ps, delays_of(model)->reset_ps);
	else if (model->config.is_capture && power->vdd_on_ps == NEVER)
		model_report(
			model, WARN_NO_RESET,
			"the capture has no reset before its first byte, unless it began too late");
	else
		model_report(model, WARN_NO_RESET, "the first byte came with no reset before it");
}

void model_power_display_on(struct oledrig_model *model)
{
	struct model_power *power = &model->power;

	if (!power->vcc)
		model_report(model, RULE_VCC_TO_DISPLAY_ON, "AF came while VCC was off");
	else
		require_delay(model, RULE_VCC_TO_DISPLAY_ON, "VCC on to AF", power->vcc_on_ps,
			      model->now_ps, delays_of(model)->vcc_to_display_on_ps);

	if (model->controller->part == PART_SSD1306 && !power->pump_on &&
	    (power->pump_used || !power->pump_declined))
		model_report(model, WARN_NO_CHARGE_PUMP, "AF came with the charge pump off");
	if (!power->pump_used) {
		judge_reset_to_vcc(model);
		/* An 8D 10 before this chose external VCC, and began no power-down. */
		power->pump_off_ps = NEVER;
	}
}

void model_power_set_pump(struct oledrig_model *model, bool on)
{
	struct model_power *power = &model->power;

	if (power->pump_on && !on) {
		if (power->judged && model->registers.display_on)
			model_report(model, RULE_CUT_WHILE_ON,
				     "the charge pump was stopped while the display was on");
		model_keep_last_lit(model);
	}
	if (!on && (power->pump_on || power->pump_off_ps == NEVER))
		power->pump_off_ps = model->now_ps;
	power->pump_on = on;
	power->pump_used |= on;
	power->pump_declined |= !on;
}
