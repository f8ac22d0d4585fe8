/*
 * The FT2232H's asynchronous FIFO port, as the FPGA's pads see it. Each response comes as late as
 * the datasheet allows, plus a few nanoseconds of pad delay, which puts it past the next clock
 * edge.
 */
#ifndef OLEDRIG_SIM_FT245_H
#define OLEDRIG_SIM_FT245_H

#include "harness/clock.h"
#include "harness/log.h"

enum {
	SIM_FT245_BUFFER_BYTES = 4096,
	SIM_FT245_RATED_BYTES_PER_S = 8000000,
	SIM_FIFO_STORAGE = 2 * SIM_FT245_BUFFER_BYTES, /* link faults may add bytes to a full one */
};

struct sim_fifo {
	size_t first, count;
	uint8_t bytes[SIM_FIFO_STORAGE];
};

static inline void sim_fifo_push(struct sim_fifo *fifo, uint8_t byte)
{
	fifo->bytes[(fifo->first + fifo->count++) % SIM_FIFO_STORAGE] = byte;
}

static inline void sim_fifo_drop(struct sim_fifo *fifo)
{
	fifo->first = (fifo->first + 1) % SIM_FIFO_STORAGE;
	fifo->count--;
}

/* RXF# or TXE#. */
struct sim_ft245_flag {
	uint64_t low_until; /* it still looks low before this edge, though the byte has moved */
	uint64_t ready_at;  /* it cannot fall again before this one */
};

struct sim_ft245 {
	struct sim_log *log;
	struct fpga_outputs pins;
	struct sim_ft245_flag rxf, txe;
	uint64_t data_valid_at; /* SIM_NEVER outside a good read */
	uint64_t rd_fell, wr_fell, siwu_fell;
	bool send_now; /* SIWU# fell, or the latency timer expired */
	/* The rate limit, in 1/65536 of a cycle. Both directions share it, as they do the pins. */
	uint64_t byte_period, slot_cycle, slot_fraction;
	struct sim_fifo to_fpga, to_host;
};

void sim_ft245_init(struct sim_ft245 *chip, struct sim_log *log);

/* 0 is the chip's rated speed, which is also the most. */
void sim_ft245_set_rate(struct sim_ft245 *chip, uint32_t bytes_per_s);

/* Empties one of the chip's buffers, as the host's flush requests do. */
void sim_ft245_flush_to_fpga(struct sim_ft245 *chip);
void sim_ft245_flush_to_host(struct sim_ft245 *chip);

/* What the FPGA samples at edge `cycle`. */
static inline void sim_ft245_sample(const struct sim_ft245 *chip, uint64_t cycle,
				    struct fpga_inputs *inputs)
{
	uint8_t next = chip->to_fpga.bytes[chip->to_fpga.first];

	inputs->ft_rxf_n = cycle >= chip->rxf.low_until &&
			   (cycle < chip->rxf.ready_at || !chip->to_fpga.count);
	inputs->ft_txe_n =
		cycle >= chip->txe.low_until &&
		(cycle < chip->txe.ready_at || chip->to_host.count >= SIM_FT245_BUFFER_BYTES);
	inputs->ft_data = cycle >= chip->data_valid_at ? next : (uint8_t)~next;
}

static inline bool sim_ft245_pins_differ(const struct sim_ft245 *chip,
					 const struct fpga_outputs *pins)
{
	return (chip->pins.ft_rd_n ^ pins->ft_rd_n) | (chip->pins.ft_wr_n ^ pins->ft_wr_n) |
	       (chip->pins.ft_siwu_n ^ pins->ft_siwu_n) | (chip->pins.ft_data ^ pins->ft_data) |
	       (chip->pins.ft_data_driven ^ pins->ft_data_driven);
}

/* The FPGA's outputs changed at edge `cycle`. A broken handshake goes in the log. */
void sim_ft245_set_pins(struct sim_ft245 *chip, uint64_t cycle, const struct fpga_outputs *pins);

/* The first edge after `cycle` at which a flag may change by itself, or SIM_NEVER. */
uint64_t sim_ft245_next_change(const struct sim_ft245 *chip, uint64_t cycle);

#endif
