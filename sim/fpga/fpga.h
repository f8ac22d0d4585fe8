/* The FPGA as C sees it: the Verilated RTL, or the synthesised netlist, at its pads. */
#ifndef OLEDRIG_SIM_FPGA_H
#define OLEDRIG_SIM_FPGA_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { FPGA_CLOCK_HZ = 60000000 };

struct fpga;

/* The levels on the pads just before a rising clock edge. */
struct fpga_inputs {
	uint16_t pads; /* a pin mask, as in enum oledrig_pin */
	uint8_t ft_data;
	bool ft_rxf_n, ft_txe_n;
};

/* What the pads drive just after it. */
struct fpga_outputs {
	uint16_t levels, driven; /* pin masks */
	bool vdd_en, vcc_en;
	uint8_t ft_data;
	bool ft_data_driven;
	bool ft_rd_n, ft_wr_n, ft_siwu_n;
};

/* A configured FPGA, past its own reset. NULL when out of memory. */
struct fpga *fpga_new(void);
void fpga_free(struct fpga *fpga);

/* One clock cycle. */
void fpga_clock(struct fpga *fpga, const struct fpga_inputs *inputs, struct fpga_outputs *outputs);

/*
 * For speed, fpga_clock() leaves out the parts of the design that have nothing to do. After this
 * call it clocks them all, so that a test can show that nobody could tell.
 */
void fpga_clock_everything(struct fpga *fpga);

/*
 * Jumps ahead by up to `limit` cycles in which the RTL would only count time, given that the FT245
 * flags stay as at the last fpga_clock(). Returns the cycles jumped, which is 0 if the RTL has
 * anything else to do. Outputs do not change, and all that follows is as if it had been clocked.
 */
uint64_t fpga_skip(struct fpga *fpga, uint64_t limit);

/* True if no work is queued or running and no timer, the watchdog included, can start any. */
bool fpga_at_rest(const struct fpga *fpga);

#ifdef __cplusplus
}
#endif

#endif
