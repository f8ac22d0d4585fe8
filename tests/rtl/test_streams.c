/* Random mixes of bursts on every bus: the right bytes, at exactly the right cycles. */
#include <stdlib.h>
#include <string.h>

#include "rig.h"
#include "support/suite.h"

/* What a mix should put on the bus, and bring back. */
struct mix {
	uint32_t random;

	uint8_t ops[255], data[512];
	size_t op_length, data_length;

	struct transfer expected[MAX_TRANSFERS];
	uint8_t kept[MAX_TRANSFERS];
	size_t count, read_count, kept_count, checked;
};

static unsigned roll(struct mix *mix, unsigned sides)
{
	return next_random(&mix->random) % sides;
}

static void add_op(struct mix *mix, const uint8_t *bytes, size_t length)
{
	memcpy(mix->ops + mix->op_length, bytes, length);
	mix->op_length += length;
}

static void expect_write(struct mix *mix, unsigned byte, bool dc)
{
	mix->expected[mix->count++] = (struct transfer){.byte = byte, .dc = dc};
}

static uint8_t expect_read(struct mix *mix, bool dc)
{
	uint8_t byte = monitor_read_value(mix->read_count++);

	mix->expected[mix->count++] = (struct transfer){.byte = byte, .dc = dc, .read = true};
	return byte;
}

static void add_write(struct mix *mix, unsigned length)
{
	unsigned kind = roll(mix, 4), dc = roll(mix, 2), levels = dc ? ~0U : 0;
	unsigned value = roll(mix, 256);

	if (kind == 0) {
		add_op(mix, BYTES(dc ? OP_FILL_DATA : OP_FILL_COMMAND, length - 1, value));
		while (length--)
			expect_write(mix, value, dc);
		return;
	}
	if (kind == 1) {
		length = (length - 1) % 6 + 1;
		levels = roll(mix, 1 << length);
		add_op(mix, BYTES(OP_MIXED | 1 << length | levels));
	} else {
		length = dc ? length : (length - 1) % 32 + 1;
		add_op(mix, BYTES((dc ? OP_DATA : OP_COMMAND) | (length - 1)));
	}
	for (unsigned i = 0; i < length; i++) {
		value = mix->data[mix->data_length++] = roll(mix, 256);
		expect_write(mix, value, levels >> i % 32 & 1);
	}
}

static void add_read(struct mix *mix, unsigned length)
{
	switch (roll(mix, 5)) {
	case 0:
		add_op(mix, BYTES(OP_DUMMY));
		expect_read(mix, true);
		break;
	case 1:
		add_op(mix, BYTES(OP_READ_STATUS));
		mix->kept[mix->kept_count++] = expect_read(mix, false);
		break;
	case 2:
		add_op(mix, BYTES(OP_READ, length - 1));
		while (length--)
			mix->kept[mix->kept_count++] = expect_read(mix, true);
		break;
	case 3:
		add_op(mix, BYTES(OP_CHECK, length - 1));
		mix->checked += length;
		while (length--)
			mix->data[mix->data_length++] = expect_read(mix, true);
		break;
	default:
		mix->checked++;
		add_op(mix, BYTES(OP_CHECK_FILL, 0));
		mix->ops[mix->op_length++] = expect_read(mix, true);
	}
}

static struct mix *send_mix(struct rig *rig, uint32_t seed, unsigned longest, size_t transfers)
{
	struct mix *mix = calloc(1, sizeof(*mix));

	ck_assert_ptr_nonnull(mix);
	mix->random = seed;
	while (mix->count < transfers) {
		for (unsigned ops = 1 + roll(mix, 8); ops; ops--) {
			unsigned length = 1 + roll(mix, longest);

			if (rig->pins.bus <= BUS_6800 && roll(mix, 2))
				add_read(mix, length);
			else
				add_write(mix, length);
		}
		rig_stream(rig, mix->ops, mix->op_length, mix->data, mix->data_length);
		mix->op_length = mix->data_length = 0;
	}
	return mix;
}

/* Runs a mix, and checks its bytes. With `preload` it is all in the FIFOs before it starts. */
static void run_mix(struct rig *rig, uint32_t seed, unsigned longest, size_t transfers,
		    bool preload)
{
	if (preload)
		SEND(rig, OP_WAIT, MICROSECONDS(2000));

	struct mix *mix = send_mix(rig, seed, longest, transfers);

	rig_sync(rig);
	ck_assert_uint_eq(rig->pins.count, mix->count);
	for (size_t i = 0; i < mix->count; i++) {
		const struct transfer *seen = &rig->pins.transfers[i], *wanted = &mix->expected[i];

		REQUIRE(seen->byte == wanted->byte && seen->read == wanted->read, i);
		REQUIRE(seen->selected && (seen->dc == wanted->dc || rig->pins.bus == BUS_I2C), i);
	}
	ck_assert_uint_eq(rig->data_length, mix->kept_count);
	ck_assert_mem_eq(rig->data, mix->kept, mix->kept_count);
	ck_assert_uint_eq(rig_ask(rig, AT_FLAGS), SESSION);
	ck_assert_uint_eq(rig_field(rig, AT_MATCHED, 4), mix->checked);
	ck_assert_uint_eq(rig_field(rig, AT_MISMATCHES, 3), 0);
	free(mix);
}

static unsigned larger(unsigned a, unsigned b)
{
	return a > b ? a : b;
}

static void check_parallel_cycles(const struct rig *rig, const struct timing *timing, bool exact)
{
	for (size_t i = 1; i < rig->pins.count; i++) {
		const struct transfer *now = &rig->pins.transfers[i], *before = now - 1;
		uint64_t start = now->begin - timing->setup;
		unsigned hold = before->read ? timing->read_hold : timing->write_hold;
		unsigned length =
			larger(timing->setup + timing->write_pulse, timing->write_delay + 1);

		if (before->read && !now->read)
			hold = larger(hold, timing->turnaround);
		REQUIRE(exact ? start == before->end + hold : start >= before->end + hold, i);
		REQUIRE(now->end ==
				start + (now->read ? timing->setup + timing->read_pulse : length),
			i);
		REQUIRE(now->dc == before->dc || now->dc_at == start, i);
		if (!now->read && !before->read && now->byte != before->byte)
			REQUIRE(now->data_at == start + timing->write_delay, i);
	}
}

static struct rig *parallel_rig(unsigned bus, const struct timing *timing)
{
	struct rig *rig = rig_ready(bus, timing);

	rig->pins.access =
		timing->read_sample < timing->read_pulse ? timing->read_sample : timing->read_pulse;
	rig->pins.release = timing->turnaround;
	return rig;
}

START_TEST(one_byte_operations_leave_no_idle_cycle_down_to_12_cycles)
{
	const struct timing twelve = {2, 5, 5, 1, 7, 3, 7, 3, 1};
	const struct timing *timing = _i & 2 ? &twelve : &TIMING_300NS;
	struct rig *rig = parallel_rig(_i & 1, timing);

	run_mix(rig, _i, 1, 800, true);
	check_parallel_cycles(rig, timing, true);
	rig_free(rig);
}
END_TEST

START_TEST(long_bursts_leave_no_idle_cycle_straight_from_the_link)
{
	struct rig *rig = parallel_rig(_i, &TIMING_300NS);

	run_mix(rig, 7, 64, 30000, true);
	check_parallel_cycles(rig, &TIMING_300NS, true);
	rig_free(rig);
}
END_TEST

START_TEST(a_burst_sustains_6_cycles)
{
	const struct timing six = {1, 3, 2, 0, 4, 1, 4, 1, 1};
	const uint8_t ops[] = {OP_DATA | 63, 63, OP_READ, 63, OP_CHECK, 63};
	uint8_t data[64];
	struct rig *rig = parallel_rig(BUS_8080, &six);

	for (size_t i = 0; i < sizeof(data); i++)
		data[i] = monitor_read_value(i);
	rig_stream(rig, ops + 2 * _i, _i ? 2 : 1, data, _i == 1 ? 0 : sizeof(data));
	rig_sync(rig);
	ck_assert_uint_eq(rig->pins.count, 64);
	ck_assert_uint_eq(rig->pins.transfers[63].byte, data[63]);
	check_parallel_cycles(rig, &six, true);
	ck_assert_uint_eq(rig_ask(rig, AT_MATCHED), _i == 2 ? 64 : 0);
	rig_free(rig);
}
END_TEST

START_TEST(any_timing_is_kept)
{
	uint32_t random = _i;
	unsigned spans[] = {2, 4, 12, 255}, span = spans[_i / 2 % 4], values[9];

	for (size_t i = 0; i < 9; i++)
		values[i] = 1 + next_random(&random) % span;

	struct timing timing = {values[0], values[1], values[2], values[3] - 1, values[4],
				values[5], values[6], values[7], values[8]};
	struct rig *rig = parallel_rig(_i & 1, &timing);
	bool slow = timing.setup + timing.write_pulse + timing.write_hold >= 12 &&
		    timing.setup + timing.read_pulse + timing.read_hold >= 12;

	run_mix(rig, _i, 3, 120, true);
	check_parallel_cycles(rig, &timing, slow);
	rig_free(rig);
}
END_TEST

START_TEST(gaps_and_back_pressure_lose_nothing)
{
	const struct timing fast = {1, 1, 1, 0, 1, 1, 1, 1, 1};
	struct rig *rig = parallel_rig(BUS_8080, _i & 1 ? &fast : &TIMING_300NS);

	rig->chip.max_gap = 1 << _i;
	run_mix(rig, _i, _i & 2 ? 4 : 64, 4000, false);
	check_parallel_cycles(rig, _i & 1 ? &fast : &TIMING_300NS, false);
	rig_free(rig);
}
END_TEST

START_TEST(serial_bytes_follow_without_a_gap)
{
	static const struct {
		enum bus bus;
		unsigned delay, setup, high;
	} cases[] = {{BUS_SPI4, 0, 3, 3},    {BUS_SPI3, 0, 3, 3}, {BUS_I2C, 20, 60, 70},
		     {BUS_SPI4, 0, 1, 1},    {BUS_SPI3, 1, 1, 2}, {BUS_I2C, 2, 2, 2},
		     {BUS_SPI4, 255, 2, 256}};
	struct timing timing = TIMING_300NS;

	timing.write_delay = cases[_i].delay;
	timing.setup = cases[_i].setup;
	timing.write_pulse = cases[_i].high;

	struct rig *rig = rig_ready(cases[_i].bus, &timing);
	unsigned bit = timing.write_delay + timing.setup + timing.write_pulse;
	unsigned byte = bit * (cases[_i].bus == BUS_SPI4 ? 8 : 9);

	run_mix(rig, _i, 3, 60, true);
	for (size_t i = 1; i < rig->pins.count; i++) {
		const struct transfer *now = &rig->pins.transfers[i], *before = now - 1;

		REQUIRE(now->begin - before->begin == byte, i);
		REQUIRE(now->end - now->begin == timing.write_pulse, i);
		REQUIRE(now->data_at == now->begin - timing.setup ||
				now->data_at < now->begin - bit,
			i);
		if (cases[_i].bus == BUS_SPI4 && now->dc != before->dc)
			REQUIRE(now->dc_at == now->begin - timing.setup, i);
	}
	rig_free(rig);
}
END_TEST

START_TEST(a_mark_costs_a_few_cycles_even_among_reads)
{
	struct rig *rig = parallel_rig(BUS_8080, &TIMING_300NS);

	RUN(rig, OP_FILL_DATA, 0, 1, OP_MARK, 200, OP_READ, 99, OP_MARK, 201, OP_READ, 255);
	ck_assert_uint_le(rig->pins.transfers[1].begin - rig->pins.transfers[0].begin, 18 + 8);
	ck_assert_uint_le(rig->pins.transfers[101].begin - rig->pins.transfers[100].begin, 18 + 8);
	rig_free(rig);
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, one_byte_operations_leave_no_idle_cycle_down_to_12_cycles, 0, 4);
	tcase_add_loop_test(tests, long_bursts_leave_no_idle_cycle_straight_from_the_link, 0, 2);
	tcase_add_loop_test(tests, a_burst_sustains_6_cycles, 0, 3);
	tcase_add_loop_test(tests, any_timing_is_kept, 0, 40);
	tcase_add_loop_test(tests, gaps_and_back_pressure_lose_nothing, 0, 6);
	tcase_add_loop_test(tests, serial_bytes_follow_without_a_gap, 0, 7);
	tcase_add_test(tests, a_mark_costs_a_few_cycles_even_among_reads);
}
