/* The public calls that the command line does not cover by itself. */
#include <stdlib.h>

#include "lib/fixture.h"

START_TEST(invert_sleep_and_contrast_keep_the_picture)
{
	struct oledrig *rig = open_lit(oledrig_builtin_profile(_i), (struct oledrig_options){0});
	uint8_t picture[LARGEST_PICTURE] = {0}, inverse[LARGEST_PICTURE],
		dark[LARGEST_PICTURE] = {0};

	make_noise(rig, 1, picture);
	for (size_t i = 0; i < sizeof picture; i++)
		inverse[i] = (uint8_t)~picture[i];
	show(rig, picture);
	assert_ok(oledrig_set_contrast(rig, 0x11));
	assert_ok(oledrig_set_invert(rig, true));
	assert_ok(oledrig_send_settings(rig));
	assert_glass(rig, inverse);
	assert_ok(oledrig_set_sleep(rig, true));
	assert_glass(rig, dark);
	assert_ok(oledrig_set_sleep(rig, false));
	assert_ok(oledrig_set_invert(rig, false));
	assert_glass(rig, picture);
	make_noise(rig, 2, picture);
	show(rig, picture);
	assert_glass(rig, picture);
	close_clean(rig);
}
END_TEST

START_TEST(raw_bytes_come_back_and_do_not_mislead_the_next_frame)
{
	static const uint8_t window[] = {0x20, 0x00, 0x21, 5, 9, 0x22, 2, 2}, bytes[] = {1, 2, 3};
	struct oledrig *rig = open_lit("ssd1306", (struct oledrig_options){0});
	uint8_t dark[LARGEST_PICTURE] = {0}, read[4], status;

	assert_ok(oledrig_write_command(rig, window, sizeof window));
	assert_ok(oledrig_write_data(rig, bytes, sizeof bytes));
	assert_ok(oledrig_write_command(rig, window, sizeof window));
	assert_ok(oledrig_read_data(rig, read, sizeof read));
	ck_assert_mem_eq(read + 1, bytes, sizeof bytes);
	assert_ok(oledrig_read_status(rig, &status));
	ck_assert_uint_eq(status & 0x40, 0);
	show(rig, dark);
	assert_glass(rig, dark);
	close_clean(rig);
}
END_TEST

START_TEST(any_mix_of_runs_and_pieces_arrives_intact)
{
	static const uint8_t whole_ram[] = {0x20, 0x00, 0x21, 0, 127, 0x22, 0, 7}, nothing = 0xe3;
	struct oledrig *rig = open_lit("ssd1306", (struct oledrig_options){0});
	uint8_t bytes[1024], read[1024];
	unsigned seed = (unsigned)_i;

	for (size_t at = 0; at < sizeof bytes;) {
		size_t run = rand_r(&seed) % 4 ? 1 : (size_t)rand_r(&seed) % (8u << _i);

		for (int value = rand_r(&seed); run-- && at < sizeof bytes;)
			bytes[at++] = (uint8_t)value;
	}
	assert_ok(oledrig_write_command(rig, whole_ram, sizeof whole_ram));
	for (size_t at = 0, piece; at < sizeof bytes; at += piece) {
		piece = (size_t)rand_r(&seed) % (3u << _i);
		piece = piece < sizeof bytes - at ? piece : sizeof bytes - at;
		assert_ok(oledrig_write_data(rig, bytes + at, piece));
		assert_ok(oledrig_write_command(rig, &nothing, (size_t)rand_r(&seed) % 2));
	}
	assert_ok(oledrig_ram_read(rig, (struct oledrig_window){0, 0, 128, 8}, read));
	ck_assert_mem_eq(read, bytes, sizeof bytes);
	close_clean(rig);
}
END_TEST

START_TEST(a_run_of_one_value_crosses_the_link_as_fills)
{
	struct oledrig *rig = open_lit("ssd1362", (struct oledrig_options){0});
	struct oledrig_link_stats before, after;
	uint8_t picture[LARGEST_PICTURE];

	memset(picture, 0x77, sizeof picture);
	oledrig_get_link_stats(rig, &before);
	show(rig, picture);
	oledrig_get_link_stats(rig, &after);
	ck_assert_uint_ge(after.panel_bytes - before.panel_bytes, 8192);
	ck_assert_uint_le(after.bytes_sent - before.bytes_sent, 150);
	assert_glass(rig, picture);
	close_clean(rig);
}
END_TEST

START_TEST(the_fpga_compares_and_names_the_first_mismatch)
{
	struct oledrig *rig = open_lit("ssd1362", (struct oledrig_options){0});
	struct oledrig_window window = {3, 4, 100, 7};
	struct oledrig_check check;
	uint8_t bytes[700];

	memset(bytes, 0x5a, sizeof bytes);
	assert_ok(oledrig_ram_fill(rig, window, 0x5a));
	assert_ok(oledrig_ram_check_fill(rig, window, 0x5a));
	bytes[300] = 0x5b;
	bytes[699] = 0x1a;
	assert_ok(oledrig_ram_check(rig, window, bytes));
	assert_ok(oledrig_take_check(rig, &check));
	ck_assert_uint_eq(check.mismatches, 2);
	ck_assert_uint_eq(check.first_index, 1000);
	ck_assert_uint_eq(check.first_expected, 0x5b);
	ck_assert_uint_eq(check.first_actual, 0x5a);
	ck_assert_uint_eq(check.bits_low, 0x01);
	ck_assert_uint_eq(check.bits_high, 0x40);
	assert_ok(oledrig_take_check(rig, &check));
	ck_assert_uint_eq(check.mismatches, 0);
	close_clean(rig);
}
END_TEST

START_TEST(a_probe_sees_a_released_pad_that_is_stuck_high)
{
	struct oledrig *rig =
		open_rig("sim", "ssd1306",
			 (struct oledrig_options){.faults = (const char *[]){"stuck1:d3", NULL}});
	struct oledrig_probe step = {.drive = 1 << OLEDRIG_PIN_RES, .settle_cycles = 200};

	assert_ok(oledrig_power_up(rig, OLEDRIG_POWER_LOGIC));
	assert_ok(oledrig_probe_pads(rig, &step, 1));
	ck_assert_uint_eq(step.sensed, 1 << 3);
	assert_ok(oledrig_close(rig));
}
END_TEST

START_TEST(a_deselected_module_ignores_the_bus)
{
	static const uint8_t all_on = 0xa5;
	struct oledrig *rig = open_lit("ssd1306", (struct oledrig_options){0});
	uint8_t dark[LARGEST_PICTURE] = {0};

	assert_ok(oledrig_set_selected(rig, false));
	assert_ok(oledrig_write_command(rig, &all_on, 1));
	assert_glass(rig, dark);
	close_clean(rig);
}
END_TEST

START_TEST(a_large_read_during_a_large_write_does_not_deadlock)
{
	enum { LENGTH = 300000 };
	static uint8_t bytes[LENGTH], echo[LENGTH];
	struct oledrig *rig = open_rig("sim", NULL, (struct oledrig_options){0});
	unsigned seed = 1;

	for (size_t i = 0; i < LENGTH; i++)
		bytes[i] = (uint8_t)rand_r(&seed);
	assert_ok(oledrig_loopback(rig, bytes, echo, LENGTH));
	ck_assert_mem_eq(echo, bytes, LENGTH);
	close_clean(rig);
}
END_TEST

START_TEST(a_bad_device_or_option_is_named)
{
	struct oledrig *rig;

	assert_fails(oledrig_open("usb", NULL, NULL, &rig), OLEDRIG_E_ARGUMENT,
		     "unknown device 'usb'");
	assert_fails(oledrig_open("sim:", NULL, NULL, &rig), OLEDRIG_E_ARGUMENT, "sim:PATH");
	assert_fails(
		oledrig_open("sim", NULL, &(struct oledrig_options){.i2c_address = 0x78}, &rig),
		OLEDRIG_E_ARGUMENT, "0x3c or 0x3d");
	assert_fails(oledrig_open("ftdi", NULL, &(struct oledrig_options){.vcd_path = "x"}, &rig),
		     OLEDRIG_E_UNSUPPORTED, "'sim'");
	ck_assert_ptr_null(rig);
}
END_TEST

START_TEST(a_field_of_a_later_version_is_refused_and_not_ignored)
{
	struct oledrig_timing timing;
	struct oledrig *rig;

	assert_fails(oledrig_open("sim", NULL, &(struct oledrig_options){.reserved[7] = 1}, &rig),
		     OLEDRIG_E_ARGUMENT, "later liboledrig");
	rig = open_rig("sim", "ssd1306", (struct oledrig_options){0});
	oledrig_get_timing(rig, &timing);
	assert_ok(oledrig_set_timing(rig, &timing));
	timing.reserved[0] = 1;
	assert_fails(oledrig_set_timing(rig, &timing), OLEDRIG_E_ARGUMENT, "oledrig_timing");
	close_clean(rig);
}
END_TEST

/* Programs built against a release allocate these, so a new field must come out of `reserved`. */
START_TEST(the_public_structures_keep_their_size)
{
	const size_t sizes[][2] = {
		{sizeof(struct oledrig_glass), 100},
		{sizeof(struct oledrig_ram_shape), 20},
		{sizeof(struct oledrig_contrast_preset), 25},
		{sizeof(struct oledrig_options), 112},
		{sizeof(struct oledrig_device_entry), 288},
		{sizeof(struct oledrig_info), 336},
		{sizeof(struct oledrig_window), 16},
		{sizeof(struct oledrig_check), 32},
		{sizeof(struct oledrig_probe), 12},
		{sizeof(struct oledrig_timing), 64},
		{sizeof(struct oledrig_counters), 96},
		{sizeof(struct oledrig_link_stats), 128},
		{sizeof(struct oledrig_finding), 472},
		{sizeof(struct oledrig_pin_stats), 96},
	};

	for (size_t i = 0; sizeof(void *) == 8 && i < sizeof sizes / sizeof *sizes; i++)
		ck_assert_msg(sizes[i][0] == sizes[i][1], "row %zu is %zu bytes", i, sizes[i][0]);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, invert_sleep_and_contrast_keep_the_picture, 0, MODULE_COUNT);
	tcase_add_test(tests, raw_bytes_come_back_and_do_not_mislead_the_next_frame);
	tcase_add_loop_test(tests, any_mix_of_runs_and_pieces_arrives_intact, 0, 9);
	tcase_add_test(tests, a_run_of_one_value_crosses_the_link_as_fills);
	tcase_add_test(tests, the_fpga_compares_and_names_the_first_mismatch);
	tcase_add_test(tests, a_probe_sees_a_released_pad_that_is_stuck_high);
	tcase_add_test(tests, a_deselected_module_ignores_the_bus);
	tcase_add_test(tests, a_large_read_during_a_large_write_does_not_deadlock);
	tcase_add_test(tests, a_bad_device_or_option_is_named);
	tcase_add_test(tests, a_field_of_a_later_version_is_refused_and_not_ignored);
	tcase_add_test(tests, the_public_structures_keep_their_size);
}
