/* What the model objects to. Each kind is described once, and counted after that. */
#ifndef MODEL_FINDINGS_H
#define MODEL_FINDINGS_H

#include "check/timing.h"

/* The numbers below SYMBOL_COUNT are the timing symbols'. */
enum model_finding_id {
	RULE_CONTENTION = SYMBOL_COUNT,
	RULE_BOTH_STROBES,
	RULE_UNKNOWN_LEVEL,
	RULE_PIN_WITHOUT_VDD,
	RULE_VCC_WITHOUT_VDD,
	RULE_VDD_TO_RESET,
	RULE_RESET_TO_VCC,
	RULE_VDD_TO_COMMAND,
	RULE_VCC_TO_DISPLAY_ON,
	RULE_CUT_WHILE_ON,
	RULE_PUMP_TO_VBAT_OFF,
	RULE_VCC_TO_VDD_OFF,

	WARN_OFF_GLASS,
	WARN_UNWRITTEN_RAM,
	WARN_NO_RESET,
	WARN_SHORT_RESET,
	WARN_WRITE_IN_RESET,
	WARN_NO_CHARGE_PUMP,
	WARN_ARGUMENT_LEVEL,
	WARN_CUT_SHORT,
	WARN_OUT_OF_RANGE,
	WARN_UNKNOWN_COMMAND,
	WARN_LOCKED,
	WARN_RAM_WHILE_SCROLLING,
	WARN_SETUP_WHILE_SCROLLING,
	WARN_SCROLL_TOO_SOON,
	WARN_RAM_NOT_OPEN,
	WARN_HALF_COLUMN,
	WARN_PAGE_OVERRUN,
	WARN_SHORT_READ,
	WARN_PARTIAL_WORD,
	WARN_UNUSED_PIN,
	WARN_WRONG_ADDRESS,
	WARN_NO_ACKNOWLEDGE,
	WARN_CONTROL_BYTE,
	WARN_SERIAL_READ,

	FINDING_COUNT,
	FIRST_WARNING = WARN_OFF_GLASS,
};

struct model_findings {
	struct oledrig_finding by_id[FINDING_COUNT];
	bool waived[FINDING_COUNT];
	uint8_t order[FINDING_COUNT]; /* the ids found so far, oldest first */
	size_t count;
};

/* Counts a finding. Returns its record to fill in if this is the first time, else NULL. */
struct oledrig_finding *model_note(struct oledrig_model *model, unsigned id);

void model_report(struct oledrig_model *model, enum model_finding_id id, const char *format, ...)
	MODEL_PRINTF(3);

/* Reports that `what` took less time than it must. */
void model_report_delay(struct oledrig_model *model, enum model_finding_id id, const char *what,
			int64_t measured_ps, int64_t limit_ps);

void model_clear_findings(struct oledrig_model *model);

#endif
