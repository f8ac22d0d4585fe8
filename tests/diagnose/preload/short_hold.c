/* Preloaded, this makes pad probes see 7 pF lines: once released, they are low after 35 ns. */
#include <dlfcn.h>

#include "oledrig.h"

enum { HOLD_CYCLES = 2 };

int oledrig_probe_pads(struct oledrig *rig, struct oledrig_probe *steps, size_t count)
{
	int (*real)(struct oledrig *, struct oledrig_probe *, size_t) = dlsym(RTLD_NEXT, __func__);
	int result = real(rig, steps, count);

	for (size_t i = 0; i < count; i++)
		if (steps[i].settle_cycles > HOLD_CYCLES)
			steps[i].sensed &= steps[i].drive;
	return result;
}
