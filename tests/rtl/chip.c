#include "chip.h"

#include "require.h"

/* Clock edges from a strobe's edge to the first that sees its effect. */
enum { RESPONSE = 2, RECOVERY = 4, MIN_STROBE = 2, MIN_SIWU = 15 };

uint32_t next_random(uint32_t *state)
{
	*state = *state * 1664525 + 1013904223;
	return *state >> 12;
}

static unsigned gap(struct chip *chip)
{
	return next_random(&chip->random) % (chip->max_gap + 1);
}

void chip_inputs(const struct chip *chip, uint64_t edge, struct fpga_inputs *inputs)
{
	bool reading = !chip->pins.ft_rd_n, rd_is_new = edge - chip->rd_at < RESPONSE;
	bool wr_is_new = edge - chip->tx_fell < RESPONSE;
	uint8_t byte = chip->to_fpga[chip->taken];

	inputs->ft_rxf_n = !(reading || (chip->taken && rd_is_new) ||
			     (edge >= chip->rx_ready && chip->taken < chip->queued));
	inputs->ft_txe_n = !wr_is_new && (edge < chip->tx_ready || chip->tx_blocked);
	inputs->ft_data = reading && !rd_is_new ? byte : (uint8_t)~byte;
}

static void observe_read(struct chip *chip, uint64_t edge, bool rd_n)
{
	if (rd_n) {
		REQUIRE(edge - chip->rd_at >= MIN_STROBE, edge);
		chip->taken++;
		chip->rx_ready = edge + RECOVERY + gap(chip);
	} else {
		REQUIRE(edge >= chip->rx_ready && chip->taken < chip->queued, edge);
		REQUIRE(!chip->pins.ft_data_driven, edge);
	}
	chip->rd_at = edge;
}

static void observe_write(struct chip *chip, uint64_t edge, const struct fpga_outputs *outputs)
{
	REQUIRE(outputs->ft_data_driven && chip->data_at < edge && outputs->ft_siwu_n, edge);
	if (outputs->ft_wr_n) {
		REQUIRE(edge - chip->wr_at >= MIN_STROBE && chip->data_at < chip->wr_at, edge);
	} else {
		REQUIRE(edge >= chip->tx_ready && chip->received < CHIP_BUFFER, edge);
		chip->from_fpga[chip->received++] = outputs->ft_data;
		chip->tx_fell = edge;
		chip->tx_ready = edge + RECOVERY + gap(chip);
	}
	chip->wr_at = edge;
}

static void observe_siwu(struct chip *chip, uint64_t edge, const struct fpga_outputs *outputs)
{
	if (outputs->ft_siwu_n) {
		REQUIRE(edge - chip->siwu_at >= MIN_SIWU, edge);
	} else {
		REQUIRE(!outputs->ft_data_driven, edge);
		chip->flushes++;
		chip->flushed = chip->received;
	}
	chip->siwu_at = edge;
}

void chip_observe(struct chip *chip, uint64_t edge, const struct fpga_outputs *outputs)
{
	if (outputs->ft_data_driven != chip->pins.ft_data_driven ||
	    outputs->ft_data != chip->pins.ft_data)
		chip->data_at = edge;
	if (outputs->ft_rd_n != chip->pins.ft_rd_n)
		observe_read(chip, edge, outputs->ft_rd_n);
	if (outputs->ft_wr_n != chip->pins.ft_wr_n)
		observe_write(chip, edge, outputs);
	if (outputs->ft_siwu_n != chip->pins.ft_siwu_n)
		observe_siwu(chip, edge, outputs);
	if (outputs->ft_data_driven)
		REQUIRE(outputs->ft_rd_n && edge - chip->rd_at >= RESPONSE, edge);
	chip->pins = *outputs;
}
