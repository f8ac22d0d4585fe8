/* Blits over unknown RAM, failures of the port, and the module tester's access to the RAM. */
#include <limits.h>
#include <string.h>

#include "fixture.h"
#include "support/suite.h"

static const struct {
	struct module module;
	unsigned glass_bytes;
	unsigned edge_bytes;	/* of the cells that blit_across_cells() splits */
	unsigned march_strobes; /* to check a cell and write it, along a row */
} parts[] = {
	{{.controller = "ssd1306"}, 1024, 2 * 22, 6},
	{{.controller = "ssd1309"}, 1024, 2 * 22, 6},
	{{.controller = "ssd1322"}, 8192, 2 * 20 * 2, 13},
	{{.controller = "ssd1362"}, 8192, 2 * 20, 6},
};

enum { PARTS = sizeof parts / sizeof *parts };

static struct fixture *fixture;
static uint8_t bytes[MOST_PIXELS], read_back[MOST_PIXELS];

static void start_with_noise(int part)
{
	fixture = fixture_new(parts[part].module);
	fixture_show_noise(fixture);
	fixture_take_traffic(fixture);
	random_fill(bytes, sizeof bytes);
}

static void check_glass_and_finish(void)
{
	fixture_assert_glass(fixture);
	fixture_free(fixture);
}

/* For tests that write anywhere in the RAM, which the model rightly finds odd in a driver. */
static void start_as_tester(int part)
{
	start_with_noise(part);
	ck_assert_int_eq(oledrig_model_waive(fixture->model, "off-glass"), OLEDRIG_OK);
}

static int blit_across_cells(void)
{
	return fixture_blit(fixture, 13, 5, 22, 20, bytes);
}

START_TEST(blit_over_known_ram_reads_nothing)
{
	start_with_noise(_i);
	fixture->port.can_read = false;
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_OK);
	check_glass_and_finish();
}
END_TEST

START_TEST(blit_over_unknown_ram_reads_its_edges_once)
{
	start_with_noise(_i);
	canvas_forget(fixture->canvas);
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_OK);
	ck_assert_uint_eq(fixture_take_traffic(fixture).bytes_read, parts[_i].edge_bytes);
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_OK);
	ck_assert_uint_eq(fixture_take_traffic(fixture).strobes, 0);
	check_glass_and_finish();
}
END_TEST

START_TEST(serial_bus_refuses_only_a_blit_that_splits_unknown_cells)
{
	start_with_noise(_i);
	canvas_forget(fixture->canvas);
	fixture->port.can_read = false;
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_E_UNSUPPORTED);
	ck_assert_ptr_nonnull(strstr(oledrig_last_error(), "draw the whole frame"));
	ck_assert_int_eq(canvas_read_frame(fixture->canvas, read_back, 256), OLEDRIG_E_UNSUPPORTED);
	ck_assert_uint_eq(fixture_take_traffic(fixture).strobes, 0);
	ck_assert_int_eq(fixture_blit(fixture, 12, 8, 20, 16, bytes), OLEDRIG_OK);
	check_glass_and_finish();
}
END_TEST

START_TEST(blit_off_the_glass_sends_nothing)
{
	const int places[][2] = {{-9, 0}, {0, -9},	{256, 0},
				 {0, 64}, {INT_MAX, 0}, {INT_MIN, INT_MIN}};

	start_with_noise(_i);
	for (size_t i = 0; i < sizeof places / sizeof *places; i++)
		ck_assert_int_eq(fixture_blit(fixture, places[i][0], places[i][1], 9, 9, bytes),
				 OLEDRIG_OK);
	ck_assert_uint_eq(fixture_take_traffic(fixture).strobes, 0);
	check_glass_and_finish();
}
END_TEST

START_TEST(rows_may_be_further_apart_than_the_width)
{
	const size_t stride = 301;

	start_with_noise(_i);
	memcpy(read_back, bytes, sizeof bytes);
	ck_assert_int_eq(canvas_read_frame(fixture->canvas, read_back, stride), OLEDRIG_OK);
	for (size_t y = 0, width = fixture->glass.width; y < fixture->glass.height; y++)
		memcpy(bytes + y * stride, fixture->expected + y * width, width);
	ck_assert(!memcmp(read_back, bytes, sizeof bytes));
	canvas_forget(fixture->canvas);
	ck_assert_int_eq(canvas_show_frame(fixture->canvas, read_back, stride), OLEDRIG_OK);
	check_glass_and_finish();
}
END_TEST

START_TEST(frame_is_read_in_one_burst)
{
	start_with_noise(_i);
	ck_assert_int_eq(canvas_read_frame(fixture->canvas, read_back, 256), OLEDRIG_OK);
	ck_assert_uint_eq(fixture->traffic.bursts_read, 1);
	ck_assert_uint_le(fixture->traffic.strobes, parts[_i].glass_bytes + 8);
	check_glass_and_finish();
}
END_TEST

START_TEST(damaged_read_is_repeated_but_not_for_ever)
{
	start_with_noise(_i);
	canvas_forget(fixture->canvas);
	fixture->reads_to_damage = 100;
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_E_LINK);
	fixture->reads_to_damage = 3;
	ck_assert_int_eq(blit_across_cells(), OLEDRIG_OK);
	check_glass_and_finish();
}
END_TEST

START_TEST(frame_is_read_in_pieces_over_a_link_that_damages_long_replies)
{
	start_with_noise(_i);
	fixture->longest_sound_read = 400;
	ck_assert_int_eq(canvas_read_frame(fixture->canvas, read_back, fixture->glass.width),
			 OLEDRIG_OK);
	ck_assert(!memcmp(read_back, fixture->expected,
			  fixture->glass.width * fixture->glass.height));
	check_glass_and_finish();
}
END_TEST

START_TEST(frame_after_a_failed_write_is_sent_whole)
{
	start_with_noise(_i);
	fixture->writes_until_failure = 1;
	ck_assert_int_eq(canvas_show_frame(fixture->canvas, bytes, fixture->glass.width),
			 OLEDRIG_E_TIMEOUT);
	fixture_show(fixture, bytes);
	ck_assert_uint_gt(fixture->traffic.strobes, parts[_i].glass_bytes);
	check_glass_and_finish();
}
END_TEST

START_TEST(ram_that_reads_back_wrong_is_repaired_by_the_next_frame)
{
	start_with_noise(_i);
	fixture_show_noise(fixture);
	/* This goes once round the window, so the pointer ends up where the canvas left it. */
	oledrig_model_write(fixture->model, true, bytes, parts[_i].glass_bytes);
	ck_assert_int_eq(canvas_read_frame(fixture->canvas, read_back, 256), OLEDRIG_OK);
	fixture_show(fixture, fixture->expected);
	check_glass_and_finish();
}
END_TEST

static struct oledrig_window random_window(void)
{
	const struct oledrig_ram_shape *ram = &fixture->controller->ram;
	/* Few choices, so that neighbouring calls often share a range. */
	unsigned column = random_below(3) * (ram->columns - 1) / 2;
	unsigned row = random_below(3) * (ram->rows - 1) / 2;

	return (struct oledrig_window){column, row, random_below(2) ? 1 : ram->columns - column,
				       random_below(2) ? 1 : ram->rows - row};
}

static size_t copy_from_model(struct oledrig_window window, uint8_t *to)
{
	static uint8_t all[MOST_RAM_BYTES];
	const struct oledrig_ram_shape *ram = &fixture->controller->ram;
	size_t length = window.columns * ram->cell_bytes;

	oledrig_model_ram(fixture->model, all, sizeof all);
	for (size_t i = 0; i < window.rows; i++)
		memcpy(to + i * length,
		       all + ((window.row + i) * ram->columns + window.column) * ram->cell_bytes,
		       length);
	return length * window.rows;
}

static void access_a_window(struct oledrig_window window)
{
	size_t length = copy_from_model(window, bytes);

	switch (random_below(5)) {
	case 0:
		random_fill(bytes, length);
		ck_assert_int_eq(canvas_ram_write(fixture->canvas, window, bytes), OLEDRIG_OK);
		break;
	case 1:
		memset(bytes, (int)random_below(256), length);
		ck_assert_int_eq(canvas_ram_fill(fixture->canvas, window, bytes[0]), OLEDRIG_OK);
		break;
	case 2:
		ck_assert_int_eq(canvas_ram_read(fixture->canvas, window, bytes), OLEDRIG_OK);
		break;
	case 3:
		ck_assert_int_eq(canvas_ram_check(fixture->canvas, window, bytes), OLEDRIG_OK);
		ck_assert_uint_eq(fixture->traffic.mismatches, 0);
		break;
	default:
		fixture->expected[random_below(128 * 64)] ^= 0xff;
		fixture_invert_pixels(fixture, NULL, 0);
		return;
	}
	copy_from_model(window, read_back);
	ck_assert(!memcmp(read_back, bytes, length));
}

START_TEST(ram_windows_and_frames_can_be_mixed)
{
	start_as_tester(_i);
	for (unsigned step = 0; step < 400; step++)
		access_a_window(random_window());
	fixture_free(fixture);
}
END_TEST

static void march(bool ascending, uint8_t expected)
{
	const struct oledrig_ram_shape *ram = &fixture->controller->ram;
	unsigned cells = ram->columns * ram->rows;
	int status = OLEDRIG_OK;

	for (unsigned i = 0; i < cells; i++) {
		unsigned cell = ascending ? i : cells - 1 - i;
		struct oledrig_window window = {cell % ram->columns, cell / ram->columns, 1, 1};

		status |= canvas_ram_check_fill(fixture->canvas, window, expected);
		status |= canvas_ram_fill(fixture->canvas, window, ~expected);
	}
	ck_assert_int_eq(status, OLEDRIG_OK);
}

START_TEST(march_sets_each_row_once)
{
	start_as_tester(_i);

	const struct oledrig_ram_shape *ram = &fixture->controller->ram;

	ck_assert_int_eq(canvas_clear(fixture->canvas), OLEDRIG_OK);
	fixture_take_traffic(fixture);
	march(true, 0x00);
	march(false, 0xff);
	ck_assert_uint_eq(fixture->traffic.mismatches, 0);
	ck_assert_uint_le(fixture->traffic.strobes,
			  2 * ram->rows * (3 + ram->columns * parts[_i].march_strobes) + 3);
	march(true, 0x01);
	ck_assert_uint_eq(fixture->traffic.mismatches, ram->rows * ram->columns * ram->cell_bytes);
	fixture_free(fixture);
}
END_TEST

START_TEST(window_outside_the_ram_is_refused)
{
	const struct oledrig_window windows[] = {
		{0, 0, 0, 1},	{0, 0, 1, 0},	     {128, 0, 1, 1},
		{0, 128, 1, 1}, {1, 0, UINT_MAX, 1}, {0, 1, 1, UINT_MAX},
	};

	start_with_noise(_i);
	for (size_t i = 0; i < sizeof windows / sizeof *windows; i++) {
		ck_assert_int_eq(canvas_ram_fill(fixture->canvas, windows[i], 0),
				 OLEDRIG_E_ARGUMENT);
		ck_assert_int_eq(canvas_ram_read(fixture->canvas, windows[i], bytes),
				 OLEDRIG_E_ARGUMENT);
	}
	ck_assert_uint_eq(fixture->traffic.strobes, 0);
	check_glass_and_finish();
}
END_TEST

void add_tests(TCase *tests)
{
	const TTest *const all[] = {
		blit_over_known_ram_reads_nothing,
		blit_over_unknown_ram_reads_its_edges_once,
		serial_bus_refuses_only_a_blit_that_splits_unknown_cells,
		blit_off_the_glass_sends_nothing,
		rows_may_be_further_apart_than_the_width,
		frame_is_read_in_one_burst,
		damaged_read_is_repeated_but_not_for_ever,
		frame_is_read_in_pieces_over_a_link_that_damages_long_replies,
		frame_after_a_failed_write_is_sent_whole,
		ram_that_reads_back_wrong_is_repaired_by_the_next_frame,
		ram_windows_and_frames_can_be_mixed,
		march_sets_each_row_once,
		window_outside_the_ram_is_refused,
	};

	for (size_t i = 0; i < sizeof all / sizeof(const TTest *); i++)
		tcase_add_loop_test(tests, all[i], 0, PARTS);
}
