/* Every module on every bus, at the rate that its datasheet allows. */
#include "lib/fixture.h"

/* Cycles for a byte, worked out by hand from the datasheets; 0 where the module lacks the bus. */
static const unsigned byte_cycles[MODULE_COUNT][OLEDRIG_BUS_COUNT] = {
	{18, 18, 48, 54, 1350}, {18, 18, 120, 0, 1350}, {18, 18, 48, 54, 0},
	{18, 18, 48, 54, 0},	{18, 20, 48, 54, 1350},
};

static struct oledrig_counters stream_noise(struct oledrig *rig, unsigned frames, uint8_t *picture)
{
	struct oledrig_counters counters;

	assert_ok(oledrig_start_counters(rig));
	for (unsigned frame = 0; frame < frames; frame++) {
		make_noise(rig, frame + 1, picture);
		show(rig, picture);
	}
	assert_ok(oledrig_stop_counters(rig, &counters));
	return counters;
}

static void assert_bus_is_refused(const char *panel, enum oledrig_bus bus)
{
	struct oledrig_profile *profile;
	struct oledrig *rig;

	assert_ok(oledrig_profile_load(panel, &profile));
	assert_fails(oledrig_open("sim", profile, &(struct oledrig_options){.bus = bus}, &rig),
		     OLEDRIG_E_UNSUPPORTED, oledrig_bus_name(bus));
	oledrig_profile_free(profile);
}

START_TEST(a_picture_streams_at_the_limit_and_the_module_powers_down)
{
	const char *panel = oledrig_builtin_profile((size_t)_i / OLEDRIG_BUS_COUNT);
	enum oledrig_bus bus = _i % OLEDRIG_BUS_COUNT;
	unsigned cycles = byte_cycles[_i / OLEDRIG_BUS_COUNT][bus];
	uint8_t picture[LARGEST_PICTURE], read[LARGEST_PICTURE] = {0};

	if (cycles == 0) {
		assert_bus_is_refused(panel, bus);
		return;
	}

	struct oledrig *rig = open_lit(panel, (struct oledrig_options){.bus = bus, .seed = _i});
	const struct oledrig_glass *glass = &oledrig_get_panel(rig)->glass;
	struct oledrig_counters counters =
		stream_noise(rig, bus == OLEDRIG_BUS_I2C ? 1 : 4, picture);

	ck_assert_uint_ge(counters.cycles, counters.strobes * cycles);
	ck_assert_uint_le(counters.cycles * 99, counters.strobes * cycles * 100);
	assert_glass(rig, picture);
	if (oledrig_bus_can_read(bus)) {
		assert_ok(oledrig_read_frame(rig, read, glass->width));
		ck_assert_mem_eq(read, picture, (size_t)glass->width * glass->height);
	} else {
		ck_assert_int_eq(oledrig_read_frame(rig, read, glass->width),
				 OLEDRIG_E_UNSUPPORTED);
	}
	assert_ok(oledrig_power_down(rig));
	ck_assert(!info_of(rig).vdd_on);
	close_clean(rig);
}
END_TEST

START_TEST(a_slow_link_still_holds_the_limit)
{
	uint8_t picture[LARGEST_PICTURE];
	struct oledrig *rig = open_lit(_i ? "ssd1362" : "ssd1306",
				       (struct oledrig_options){.link_bytes_per_s = 5000000});
	struct oledrig_counters counters = stream_noise(rig, 24, picture);

	ck_assert_uint_le(counters.cycles * 995, counters.strobes * 18 * 1000);
	close_clean(rig);
}
END_TEST

START_TEST(the_second_i2c_address_works)
{
	uint8_t picture[LARGEST_PICTURE];
	struct oledrig *rig = open_lit(
		"ssd1306", (struct oledrig_options){.bus = OLEDRIG_BUS_I2C, .i2c_address = 0x3d});

	stream_noise(rig, 1, picture);
	assert_glass(rig, picture);
	close_clean(rig);
}
END_TEST

START_TEST(a_missing_acknowledge_is_an_error_and_leaves_the_socket_dead)
{
	struct oledrig *rig = open_rig("sim", "ssd1306",
				       (struct oledrig_options){
					       .bus = OLEDRIG_BUS_I2C,
					       .faults = (const char *[]){"absent", NULL},
				       });

	assert_fails(oledrig_power_up(rig, OLEDRIG_POWER_LIT), OLEDRIG_E_NO_ACK, "0x3c");
	ck_assert(!info_of(rig).vdd_on);
	assert_ok(oledrig_close(rig));
}
END_TEST

START_TEST(a_cycle_time_is_rounded_up_and_kept)
{
	static const unsigned asked_ns[] = {100, 200, 301, 1000, 8000};
	static const unsigned cycles[] = {6, 12, 19, 60, 480};
	struct oledrig *rig = open_rig("sim", "ssd1362", (struct oledrig_options){0});
	struct oledrig_timing timing;

	assert_ok(oledrig_plan_timing(rig, asked_ns[_i], &timing));
	ck_assert_uint_eq(timing.setup + timing.write_pulse + timing.write_hold, cycles[_i]);
	ck_assert_uint_ge(timing.read_sample * 1000 / 60, 180 + 16);
	close_clean(rig);
}
END_TEST

START_TEST(a_cycle_time_that_the_rig_cannot_make_is_refused)
{
	struct oledrig *rig = open_rig("sim", "ssd1306", (struct oledrig_options){0});
	struct oledrig_timing timing;

	assert_fails(oledrig_plan_timing(rig, 50, &timing), OLEDRIG_E_ARGUMENT, "too short");
	assert_fails(oledrig_plan_timing(rig, 20000, &timing), OLEDRIG_E_ARGUMENT, "too long");
	assert_fails(oledrig_plan_timing(rig, UINT32_MAX, &timing), OLEDRIG_E_ARGUMENT, "too long");
	oledrig_get_timing(rig, &timing);
	timing.write_hold = 0;
	assert_fails(oledrig_set_timing(rig, &timing), OLEDRIG_E_ARGUMENT, "write_hold");
	close_clean(rig);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_picture_streams_at_the_limit_and_the_module_powers_down, 0,
			    MODULE_COUNT * OLEDRIG_BUS_COUNT);
	tcase_add_loop_test(tests, a_slow_link_still_holds_the_limit, 0, 2);
	tcase_add_test(tests, the_second_i2c_address_works);
	tcase_add_test(tests, a_missing_acknowledge_is_an_error_and_leaves_the_socket_dead);
	tcase_add_loop_test(tests, a_cycle_time_is_rounded_up_and_kept, 0, 5);
	tcase_add_test(tests, a_cycle_time_that_the_rig_cannot_make_is_refused);
}
