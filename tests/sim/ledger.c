#include "ledger.h"

#include <stdlib.h>
#include <string.h>

static void append(struct ledger_page *page, bool dc, uint8_t byte)
{
	if (page->count == LEDGER_CAPACITY)
		abort();
	page->writes[page->count++] = (uint16_t)(dc << 8 | byte);
}

void ledger_note_queued(void *context, const struct oledrig_event *event)
{
	struct ledger *ledger = context;

	if (event->kind == OLEDRIG_EVENT_COMMAND || event->kind == OLEDRIG_EVENT_DATA)
		for (size_t i = 0; i < event->count; i++)
			append(&ledger->queued, event->kind == OLEDRIG_EVENT_DATA, event->bytes[i]);
}

static bool is_high(const struct oledrig_model_pins *pins, enum oledrig_pin pin)
{
	return pins->levels >> pin & 1;
}

static void strike_ending(struct ledger_page *page, const struct ledger_page *ending)
{
	if (page->count >= ending->count &&
	    memcmp(page->writes + page->count - ending->count, ending->writes,
		   ending->count * sizeof(ending->writes[0])) == 0)
		page->count -= ending->count;
}

void ledger_note_pins(void *context, uint64_t time_ps, const struct oledrig_model_pins *pins)
{
	struct ledger *ledger = context;
	const struct oledrig_model_pins *was = &ledger->pins;

	(void)time_ps;
	if (is_high(pins, OLEDRIG_PIN_WR) && !is_high(was, OLEDRIG_PIN_WR) &&
	    !is_high(was, OLEDRIG_PIN_CS) && is_high(was, OLEDRIG_PIN_RES))
		append(&ledger->latched, is_high(was, OLEDRIG_PIN_DC), (uint8_t)was->levels);
	if (was->vdd && !pins->vdd)
		strike_ending(&ledger->latched, &ledger->power_down);
	ledger->pins = *pins;
}

size_t ledger_count_wrong(const struct ledger *ledger)
{
	size_t wrong = 0;

	for (size_t i = 0; i < ledger->latched.count; i++)
		wrong += i >= ledger->queued.count ||
			 ledger->latched.writes[i] != ledger->queued.writes[i];
	return wrong;
}
