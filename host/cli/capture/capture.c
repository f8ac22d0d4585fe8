#include "capture.h"

#define LANES_PINS ((UINT32_C(1) << OLEDRIG_PIN_COUNT) - 1)
#define LANES_STROBES (LANE(CS) | LANE(WR) | LANE(RD))

void capture_plan(struct capture *capture, const struct pinmap *map, bool sa0,
		  struct oledrig_model_config *config)
{
	uint32_t assumed = LANE(RES) | (map->bus == OLEDRIG_BUS_8080 ? LANE(RD) : 0) |
			   (map->bus == OLEDRIG_BUS_I2C && sa0 ? LANE(DC) : 0);

	*capture = (struct capture){
		.map = map,
		.present = map->found | map->fixed,
		.stand_ins = ((assumed & ~map->fixed) | map->fixed_high) & ~map->found,
		.is_sampled = config->resolution_ps,
		.asleep = map->bus == OLEDRIG_BUS_8080 && !(map->found & LANE(RES)),
	};
	capture->has_power = (capture->present & LANES_POWER) == LANES_POWER;
	config->bus = map->bus;
	config->is_capture = true;
	config->assume_powered = !capture->has_power;
	config->assume_reset = !(map->found & LANE(RES));
	config->drive_unknown =
		map->bus != OLEDRIG_BUS_I2C && (capture->present & LANES_OE) != LANES_OE;
}

/* The level of every lane, and which of them have none. */
static inline struct vcd_word read_wires(const struct capture *capture, struct vcd_word word)
{
	const struct pinmap *map = capture->map;
	uint32_t unknown = word.unknown & map->found;
	uint32_t levels = (word.levels ^ map->inverted) & map->found & ~unknown;

	return (struct vcd_word){levels | capture->stand_ins, unknown};
}

static inline struct oledrig_model_pins to_pins(const struct capture *capture,
						struct vcd_word wires)
{
	struct oledrig_model_pins pins = {
		.levels = (uint16_t)(wires.levels & LANES_PINS),
		.unknown = (uint16_t)(wires.unknown & LANES_PINS),
		.driven = (uint8_t)(wires.levels >> LANE_OE0),
		.vdd = !capture->has_power || wires.levels & LANE(VDD),
		.vcc = !capture->has_power || wires.levels & LANE(VCC),
	};

	/* A level that we made up must not count as a pin that is high while VDD is off. */
	if (!pins.vdd)
		pins.levels &= ~capture->stand_ins;
	/* A host holds every pin low until it has reset the module. Those are no strobes. */
	if (capture->asleep)
		pins.unknown |= LANES_STROBES;
	return pins;
}

/*
 * An analyser may start at any moment. A simulation that starts with VDD on, VCC off and RES# not
 * yet high, though, has just switched VDD on, and is about to show the rest of the power-up.
 */
static bool starts_with_power_up(const struct capture *capture, const struct vcd_sample *sample,
				 const struct oledrig_model_pins *pins)
{
	return !capture->is_sampled && sample->time_ps == 0 && pins->vdd && !pins->vcc &&
	       !(pins->levels & LANE(RES));
}

void capture_sample(void *context, const struct vcd_sample *sample)
{
	struct capture *capture = context;
	struct vcd_word wires = read_wires(capture, sample->word);
	uint32_t invalid = wires.unknown & ~sample->word.levels; /* x, as against z */
	bool first = capture->samples == 0;
	bool after_gap = sample->after_gap;

	/* A test bench starts with x everywhere, and the capture only once that ends. */
	if (first && invalid == capture->map->found)
		return;
	capture->samples++;
	capture->asleep &= !(wires.levels & capture->map->found & LANES_PINS);

	struct oledrig_model_pins pins = to_pins(capture, wires);
	pins.floating = (uint8_t)(wires.unknown & ~invalid & LANES_DATA);
	/* The model takes a floating I2C line for high, and nobody is driving it there. */
	if (capture->map->bus == OLEDRIG_BUS_I2C)
		pins.driven &= ~pins.floating;
	if (first) {
		capture->found_powering_up = starts_with_power_up(capture, sample, &pins);
		after_gap = !capture->found_powering_up;
		capture->found_powered = after_gap && capture->has_power && pins.vdd;
		capture->first_levels = capture->levels = wires.levels;
	} else if (after_gap && capture->gaps++ == 0) {
		capture->first_gap_ps = sample->time_ps;
	}
	capture->changed |= capture->levels ^ wires.levels;
	capture->levels = wires.levels;
	if (after_gap)
		oledrig_model_resume(capture->model, sample->time_ps, &pins);
	else
		oledrig_model_set_pins(capture->model, sample->time_ps, &pins);
}

bool capture_is_only_power(const struct capture *capture)
{
	return capture->has_power && capture->changed & LANES_POWER &&
	       !(capture->changed & LANES_DATA);
}

bool capture_ends_powered_down(const struct capture *capture)
{
	uint32_t needed = LANE(RES) | (capture->has_power ? LANES_POWER : 0);

	return (capture->levels & needed) != needed;
}

/* ---- Saying what was assumed ---- */

static const char *absence(const struct capture *capture, unsigned lane)
{
	enum oledrig_bus bus = capture->map->bus;

	if (lane == LANE_CS && bus != OLEDRIG_BUS_I2C)
		return "CS# is absent: assumed low, so the module is always selected";
	if (lane == LANE_DC && bus == OLEDRIG_BUS_I2C)
		return capture->stand_ins & LANE(DC) ? "SA0 is absent: assumed high, address 0x3d"
						     : "SA0 is absent: assumed low, address 0x3c";
	if (lane == LANE_WR && bus == OLEDRIG_BUS_6800)
		return "R/W# is absent: assumed low, so every access is a write";
	if (lane == LANE_RD && bus == OLEDRIG_BUS_8080)
		return "RD# is absent: assumed high, so there are no reads";
	if (lane == LANE_RES)
		return "RES# is absent: assumed high, after a proper reset";
	if (lane == LANE_VDD)
		return "vdd_en is absent: power is assumed sound, and its rules are not judged";
	if (lane == LANE_VCC)
		return "vcc_en is absent: power is assumed sound, and its rules are not judged";
	return NULL;
}

static void tell_of_choices(const struct pinmap *map, capture_assumption_handler *handler,
			    void *context)
{
	char names[LANE_COUNT * 8] = "";
	char text[sizeof(names) + 120];

	for (unsigned lane = 0; lane < LANE_COUNT; lane++) {
		size_t used = strlen(names);
		if (map->sources[lane].contested)
			snprintf(names + used, sizeof(names) - used, " %s", lane_name(lane));
	}
	snprintf(text, sizeof(text),
		 "several signals could be%s: the outermost and likeliest is assumed", names);
	if (names[0])
		handler(context, text);
}

void capture_assumptions(const struct capture *capture, capture_assumption_handler *handler,
			 void *context)
{
	enum oledrig_bus bus = capture->map->bus;
	bool spi = bus == OLEDRIG_BUS_SPI4 || bus == OLEDRIG_BUS_SPI3;

	for (unsigned lane = 0; lane < LANE_OE0; lane++)
		if (!(capture->present >> lane & 1) && absence(capture, lane))
			handler(context, absence(capture, lane));
	if (oledrig_bus_can_read(bus) && (capture->present & LANES_OE) != LANES_OE)
		handler(context, "d_oe is absent: assumed sound, so contention is not judged");
	if (bus == OLEDRIG_BUS_I2C && !(capture->present & LANE(OE1)))
		handler(context,
			"d_oe is absent: assumed sound, so only an x on SDA is contention");
	if (capture->found_powering_up)
		handler(context, "only VDD is on at time 0: assumed to have come on then");
	if (capture->found_powered)
		handler(context, "power is on from the start: the power-up is assumed sound");
	if (spi && capture->samples && !(capture->first_levels & LANE(CS)) &&
	    capture->first_levels & LANE(RES))
		handler(context,
			"CS# is low from the start: the first clock is assumed to begin a byte");
	tell_of_choices(capture->map, handler, context);
}
