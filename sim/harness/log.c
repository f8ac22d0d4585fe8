#include "harness/log.h"

#include <string.h>

void sim_log_add(struct sim_log *log, const struct oledrig_finding *finding)
{
	size_t place = log->count;

	for (size_t i = 0; i < log->count; i++) {
		if (strcmp(log->findings[i].symbol, finding->symbol) == 0) {
			log->findings[i].count += finding->count;
			return;
		}
	}
	if (log->count == SIM_LOG_CAPACITY)
		return;
	for (; place > 0 && log->findings[place - 1].time_ps > finding->time_ps; place--)
		log->findings[place] = log->findings[place - 1];
	log->findings[place] = *finding;
	log->count++;
}

void sim_log_add_all(struct sim_log *log, const struct sim_log *others)
{
	for (size_t i = 0; i < others->count; i++)
		sim_log_add(log, &others->findings[i]);
}
