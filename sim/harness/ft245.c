#include "harness/ft245.h"

#include <stdio.h>

/* The symbols are those of the FT2232H datasheet's asynchronous FIFO timing table. */
enum {
	RESPONSE_CYCLES = 2, /* t1, t3 and t6: 14 ns and the pads */
	RECOVERY_CYCLES = 5, /* the same, then t2 or t7: 49 ns */
	STROBE_MIN_NS = 30,
	DATA_MARGIN_NS = 5,
	SIWU_MIN_NS = 250,
	FRACTION_BITS = 16,
	CREDIT_CYCLES = 12, /* unused time that the rate limit carries over: the FPGA's response */
};

void sim_ft245_init(struct sim_ft245 *chip, struct sim_log *log)
{
	*chip = (struct sim_ft245){
		.log = log,
		.pins = {.ft_rd_n = true, .ft_wr_n = true, .ft_siwu_n = true},
		.data_valid_at = SIM_NEVER,
	};
	sim_ft245_set_rate(chip, 0);
}

void sim_ft245_set_rate(struct sim_ft245 *chip, uint32_t bytes_per_s)
{
	uint64_t rate = bytes_per_s && bytes_per_s < SIM_FT245_RATED_BYTES_PER_S
				? bytes_per_s
				: SIM_FT245_RATED_BYTES_PER_S;

	chip->byte_period = (((uint64_t)FPGA_CLOCK_HZ << FRACTION_BITS) + rate - 1) / rate;
}

void sim_ft245_flush_to_fpga(struct sim_ft245 *chip)
{
	/* RXF# has promised the FPGA one byte, and it may be too late to take that back. */
	chip->to_fpga.count = sim_min(chip->to_fpga.count, 1);
}

void sim_ft245_flush_to_host(struct sim_ft245 *chip)
{
	chip->to_host.count = 0;
	chip->send_now = false;
}

static void break_rule(struct sim_ft245 *chip, uint64_t cycle, const char *symbol, const char *what)
{
	struct oledrig_finding finding = {
		.kind = OLEDRIG_FINDING_RULE, .count = 1, .time_ps = sim_cycles_to_ps(cycle)};

	snprintf(finding.symbol, sizeof(finding.symbol), "%s", symbol);
	snprintf(finding.message, sizeof(finding.message), "FT245: %s", what);
	sim_log_add(chip->log, &finding);
}

static void require_ns(struct sim_ft245 *chip, uint64_t cycle, const char *symbol, const char *what,
		       uint64_t since, unsigned limit_ns)
{
	if (cycle - since >= sim_ns_to_cycles(limit_ns))
		return;

	struct oledrig_finding finding = {
		.kind = OLEDRIG_FINDING_TIMING,
		.count = 1,
		.time_ps = sim_cycles_to_ps(cycle),
		.has_measurement = true,
		.measured_ns = (double)sim_cycles_to_ps(cycle - since) / 1000,
		.limit_ns = limit_ns,
	};
	snprintf(finding.symbol, sizeof(finding.symbol), "%s", symbol);
	snprintf(finding.message, sizeof(finding.message), "FT245: %s %.1f ns, minimum %u ns", what,
		 finding.measured_ns, limit_ns);
	sim_log_add(chip->log, &finding);
}

/* A byte has moved: its flag rises, and stays up until the next byte's turn at the rate limit. */
static void raise_flag(struct sim_ft245 *chip, struct sim_ft245_flag *flag, uint64_t cycle)
{
	uint64_t earliest = cycle - sim_min(cycle, CREDIT_CYCLES);

	chip->slot_fraction += chip->byte_period;
	chip->slot_cycle =
		sim_max(chip->slot_cycle, earliest) + (chip->slot_fraction >> FRACTION_BITS);
	chip->slot_fraction &= (1U << FRACTION_BITS) - 1;
	flag->low_until = cycle + RESPONSE_CYCLES;
	flag->ready_at = sim_max(cycle + RECOVERY_CYCLES, chip->slot_cycle);
}

static void begin_read(struct sim_ft245 *chip, uint64_t cycle)
{
	chip->rd_fell = cycle;
	if (cycle < chip->rxf.ready_at || !chip->to_fpga.count)
		break_rule(chip, cycle, "ft245-t5", "RD# fell before RXF# offered a byte");
	else
		chip->data_valid_at = cycle + RESPONSE_CYCLES;
}

static void end_read(struct sim_ft245 *chip, uint64_t cycle)
{
	require_ns(chip, cycle, "ft245-t4", "RD# pulse", chip->rd_fell, STROBE_MIN_NS);
	if (chip->data_valid_at == SIM_NEVER)
		return;
	chip->data_valid_at = SIM_NEVER;
	sim_fifo_drop(&chip->to_fpga);
	raise_flag(chip, &chip->rxf, cycle);
}

static void begin_write(struct sim_ft245 *chip, uint64_t cycle, uint8_t byte, bool is_settled)
{
	chip->wr_fell = cycle;
	if (!is_settled)
		require_ns(chip, cycle, "ft245-t8", "data setup to WR#", cycle, DATA_MARGIN_NS);
	if (cycle < chip->txe.ready_at || chip->to_host.count >= SIM_FT245_BUFFER_BYTES) {
		break_rule(chip, cycle, "ft245-t11", "WR# fell before TXE# offered room");
		return;
	}
	sim_fifo_push(&chip->to_host, is_settled ? byte : (uint8_t)~byte);
	raise_flag(chip, &chip->txe, cycle);
}

static void follow_siwu(struct sim_ft245 *chip, uint64_t cycle, const struct fpga_outputs *pins)
{
	if (pins->ft_siwu_n) {
		require_ns(chip, cycle, "ft245-siwu", "SIWU# pulse", chip->siwu_fell, SIWU_MIN_NS);
		return;
	}
	chip->siwu_fell = cycle;
	chip->send_now |= chip->to_host.count > 0;
	if (!pins->ft_wr_n)
		break_rule(chip, cycle, "ft245-siwu-early", "SIWU# fell during a write");
}

void sim_ft245_set_pins(struct sim_ft245 *chip, uint64_t cycle, const struct fpga_outputs *pins)
{
	const struct fpga_outputs *was = &chip->pins;
	bool is_settled =
		pins->ft_data_driven && was->ft_data_driven && pins->ft_data == was->ft_data;

	if (was->ft_rd_n && !pins->ft_rd_n)
		begin_read(chip, cycle);
	else if (!was->ft_rd_n && pins->ft_rd_n)
		end_read(chip, cycle);

	if (was->ft_wr_n && !pins->ft_wr_n)
		begin_write(chip, cycle, pins->ft_data, is_settled);
	else if (!was->ft_wr_n && pins->ft_wr_n)
		require_ns(chip, cycle, "ft245-t10", "WR# pulse", chip->wr_fell, STROBE_MIN_NS);

	/* The datasheet's figure holds the data from the fall of WR#, its table from the rise. */
	if (!was->ft_wr_n && !is_settled)
		require_ns(chip, cycle, "ft245-t9", "data hold after WR#", cycle, DATA_MARGIN_NS);
	if (pins->ft_data_driven && (!pins->ft_rd_n || !was->ft_rd_n))
		break_rule(chip, cycle, "ft245-contention",
			   "the FPGA drove the data during a read");
	if (was->ft_siwu_n != pins->ft_siwu_n)
		follow_siwu(chip, cycle, pins);
	chip->pins = *pins;
}

uint64_t sim_ft245_next_change(const struct sim_ft245 *chip, uint64_t cycle)
{
	const uint64_t times[] = {chip->rxf.low_until, chip->rxf.ready_at, chip->txe.low_until,
				  chip->txe.ready_at};
	uint64_t next = SIM_NEVER;

	for (size_t i = 0; i < sizeof(times) / sizeof(times[0]); i++)
		if (times[i] > cycle)
			next = sim_min(next, times[i]);
	return next;
}
