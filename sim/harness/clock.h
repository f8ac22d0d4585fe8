/* Simulated time is a count of FPGA clock edges. Other units follow from it, so never drift. */
#ifndef OLEDRIG_SIM_CLOCK_H
#define OLEDRIG_SIM_CLOCK_H

#include "fpga/fpga.h"

#define SIM_NEVER UINT64_MAX

_Static_assert(FPGA_CLOCK_HZ == 60000000, "three cycles are taken to be 50 ns");

static inline uint64_t sim_cycles_to_ps(uint64_t cycles)
{
	return cycles / 3 * 50000 + (cycles % 3 * 50000 + 1) / 3;
}

static inline uint64_t sim_cycles_to_ns(uint64_t cycles)
{
	return cycles / 3 * 50 + cycles % 3 * 50 / 3;
}

/* Rounds up. */
static inline uint64_t sim_ns_to_cycles(uint64_t ns)
{
	return ns / 50 * 3 + (ns % 50 * 3 + 49) / 50;
}

/* The first edge that comes strictly after a time. */
static inline uint64_t sim_cycle_after_ps(uint64_t ps)
{
	uint64_t cycle = ps / 50000 * 3;

	if (ps == SIM_NEVER)
		return SIM_NEVER;
	while (sim_cycles_to_ps(cycle) <= ps)
		cycle++;
	return cycle;
}

static inline uint64_t sim_min(uint64_t a, uint64_t b)
{
	return a < b ? a : b;
}

static inline uint64_t sim_max(uint64_t a, uint64_t b)
{
	return a > b ? a : b;
}

#endif
