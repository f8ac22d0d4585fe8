/* Seeded randomness (SplitMix64). Each user keeps its own state, so none disturbs another's. */
#ifndef OLEDRIG_SIM_RANDOM_H
#define OLEDRIG_SIM_RANDOM_H

#include <stdint.h>

static inline uint64_t sim_random(uint64_t *state)
{
	uint64_t mixed = *state += UINT64_C(0x9e3779b97f4a7c15);

	mixed = (mixed ^ (mixed >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
	mixed = (mixed ^ (mixed >> 27)) * UINT64_C(0x94d049bb133111eb);
	return mixed ^ (mixed >> 31);
}

/* A random value that depends only on its two arguments. */
static inline uint64_t sim_hash(uint64_t seed, uint64_t index)
{
	uint64_t state = sim_random(&seed) ^ index;

	return sim_random(&state);
}

#endif
