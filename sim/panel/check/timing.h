/* The bus timing checker. The buses measure intervals, and this judges them. */
#ifndef MODEL_TIMING_H
#define MODEL_TIMING_H

#include "base.h"

/* Neighbours may share a datasheet symbol, where it limits two different intervals. */
enum model_symbol {
	T_CYCLE,
	T_AS,
	T_AH,
	T_DSW,
	T_DHW,
	T_DW,
	T_ACC,
	T_DHR,
	T_OH_WAIT, /* the host keeps off the bus */
	T_OH,	   /* the part lets go of it */
	T_PWLR,
	T_PWLW,
	T_PWHR,
	T_PWHW,
	T_PWCSL_READ,
	T_PWCSL_WRITE,
	T_PWCSH,
	T_CS,
	T_CSS,
	T_CSH,
	T_CSF,
	T_CLKL,
	T_CLKH,
	T_HSTART,
	T_SSTART,
	T_SSTOP,
	T_SD,
	T_HD,
	T_IDLE,
	SYMBOL_COUNT,
};

struct model_limit {
	/* Maximums are negated, so that less is always worse. */
	int64_t worst_ps;
	int64_t notable_ps; /* anything less is a new worst, a violation or an upset */
	uint64_t count;
	int64_t limit_ps;
	int64_t real_ps; /* what this part can really take */
	uint64_t worst_time_ps;
	bool applies;
	bool slowed; /* real_ps comes from a fault */
};

struct model_timing {
	struct model_limit limits[SYMBOL_COUNT];
	int64_t doubt_ps; /* an interval must miss its limit by this much to be sure of it */
	bool upset;	  /* a real limit was broken, so the next byte goes wrong */
};

/* The datasheets' figure, or -1 if that bus has no such limit. */
int model_limit_ns(enum model_part part, enum oledrig_bus bus, enum model_symbol symbol);

void model_load_limits(struct oledrig_model *model);
void model_clear_margins(struct oledrig_model *model);

/* Gives the part a real limit. Returns false if its bus has no such symbol. */
bool model_slow_down(struct oledrig_model *model, const char *symbol, int64_t real_ps);

/* Whether an interval is certainly below a minimum, given the resolution. */
bool model_falls_short(const struct oledrig_model *model, int64_t measured_ps, int64_t limit_ps);

/* The rare half of model_measure(). */
void model_judge(struct oledrig_model *model, enum model_symbol symbol, int64_t interval_ps);

#endif
