#include "summary.h"

#include <inttypes.h>
#include <math.h>

#define MOST_SYMBOLS 48
#define TEXT_COLUMNS 100

/* Whether a byte's lanes are bits 0 to 7 of one vector, and so can be shown as one. */
static bool is_whole_vector(const struct pinmap *map, unsigned first)
{
	if (first != LANE_D0 && first != LANE_OE0)
		return false;
	for (unsigned i = 0; i < 8; i++) {
		const struct pinmap_source *source = &map->sources[first + i];
		if (source->width != 8 || source->bit != i ||
		    strcmp(source->id, map->sources[first].id) != 0)
			return false;
	}
	return true;
}

static void print_pins(struct cli *cli, const struct pinmap *map)
{
	size_t column = strlen("Pins:");

	cli_print(cli, "Pins:");
	for (unsigned lane = 0; lane < LANE_COUNT; lane++) {
		const char *path = map->sources[lane].path;
		bool whole = is_whole_vector(map, lane);
		const char *name = !whole ? lane_name(lane) : lane == LANE_D0 ? "d" : "d_oe";
		size_t length = whole ? (size_t)(strrchr(path, '[') - path) : strlen(path);

		if (!length)
			continue;
		if (column + strlen(name) + length + 2 > TEXT_COLUMNS) {
			cli_print(cli, "\n     ");
			column = strlen("Pins:");
		}
		cli_print(cli, " %s=%s%.*s", name, map->inverted >> lane & 1 ? "not:" : "",
			  (int)length, path);
		column += strlen(name) + length + 2;
		lane += whole ? 7 : 0;
	}
	cli_print(cli, "\n");
}

void summary_pins(struct cli *cli, const struct pinmap *map)
{
	json_t *pins = json_object();

	for (unsigned lane = 0; lane < LANE_COUNT; lane++)
		if (map->found >> lane & 1)
			json_object_set_new(pins, lane_name(lane),
					    json_text(map->sources[lane].path));
	cli_set(cli, "pins", pins);
	print_pins(cli, map);
}

static void add_assumption(void *context, const char *text)
{
	struct cli *cli = context;

	cli_print(cli, "Note: %s\n", text);
	json_array_append_new(json_object_get(cli->report, "assumptions"), json_text(text));
}

void summary_assumptions(struct cli *cli, const struct capture *capture)
{
	cli_set(cli, "assumptions", json_array());
	if (!option_given(cli, "bus"))
		add_assumption(cli, "--bus is not given: assumed 8080");
	capture_assumptions(capture, add_assumption, cli);
}

static json_t *real_or_null(bool known, double value)
{
	return known ? json_real(value) : json_null();
}

/* Positive inside the limit. Rounded to the picosecond, which is all that a time holds. */
static double margin_ns(const struct oledrig_model_margin *margin)
{
	double difference = margin->is_maximum ? margin->limit_ns - margin->worst_ns
					       : margin->worst_ns - margin->limit_ns;

	return round(difference * 1000) / 1000;
}

static const char *verdict(const struct oledrig_model_margin *margin)
{
	static const char *const names[] = {
		[OLEDRIG_MODEL_NOT_SEEN] = "not seen",
		[OLEDRIG_MODEL_NOT_JUDGED] = "not judged",
		[OLEDRIG_MODEL_MET] = "ok",
		[OLEDRIG_MODEL_VIOLATED] = "violated",
	};

	return names[margin->verdict];
}

static void print_margin(struct cli *cli, const struct oledrig_model_margin *margin)
{
	cli_print(cli, "%-10s %s %5g", margin->symbol, margin->is_maximum ? "max" : "min",
		  margin->limit_ns);
	if (margin->count)
		cli_print(cli, " %14.3f %+14.3f %14.3f", margin->worst_ns, margin_ns(margin),
			  (double)margin->time_ps / 1e6);
	else
		cli_print(cli, " %14s %14s %14s", "-", "-", "-");
	cli_print(cli, " %10" PRIu64 "  %s\n", margin->count, verdict(margin));
}

static json_t *margin_as_json(const struct oledrig_model_margin *margin)
{
	bool seen = margin->count;

	return json_pack("{s:s, s:s, s:b, s:f, s:o, s:o, s:o, s:I}", "symbol", margin->symbol,
			 "verdict", verdict(margin), "is_maximum", margin->is_maximum, "limit_ns",
			 margin->limit_ns, "worst_ns", real_or_null(seen, margin->worst_ns),
			 "margin_ns", real_or_null(seen, margin_ns(margin)), "time_ns",
			 real_or_null(seen, (double)margin->time_ps / 1e3), "count",
			 (json_int_t)margin->count);
}

void summary_margins(struct cli *cli, const struct oledrig_model *model, uint64_t resolution_ps)
{
	struct oledrig_model_margin margins[MOST_SYMBOLS];
	size_t count = oledrig_model_margins(model, margins, MOST_SYMBOLS);
	json_t *list = json_array();
	unsigned unsettled = 0;

	cli_print(cli, "\n%-10s %9s %14s %14s %14s %10s  %s\n", "Symbol", "Limit(ns)", "Worst(ns)",
		  "Margin(ns)", "At(us)", "Count", "Verdict");
	for (size_t i = 0; i < count && i < MOST_SYMBOLS; i++) {
		print_margin(cli, &margins[i]);
		json_array_append_new(list, margin_as_json(&margins[i]));
		unsettled += margins[i].verdict == OLEDRIG_MODEL_NOT_JUDGED;
	}
	cli_print(cli, "\n");
	if (resolution_ps)
		cli_print(cli, "Resolution: %.12g ns, which leaves %u limit%s not judged\n",
			  (double)resolution_ps / 1e3, unsettled, unsettled == 1 ? "" : "s");
	cli_set(cli, "resolution_ns", real_or_null(resolution_ps, (double)resolution_ps / 1e3));
	cli_set(cli, "margins", list);
}

void summary_rate(struct cli *cli, const struct oledrig_pin_stats *stats, enum oledrig_bus bus)
{
	static const unsigned cycles_per_byte[OLEDRIG_BUS_COUNT] = {[OLEDRIG_BUS_8080] = 1,
								    [OLEDRIG_BUS_6800] = 1,
								    [OLEDRIG_BUS_SPI4] = 8,
								    [OLEDRIG_BUS_SPI3] = 9,
								    [OLEDRIG_BUS_I2C] = 9};
	uint64_t bytes = stats->bytes_written + stats->bytes_read;
	uint64_t span_ps = stats->last_byte_ps - stats->first_byte_ps;
	bool has_rate = bytes > 1 && span_ps;
	bool has_cycle = stats->shortest_cycle_ps;
	double rate = has_rate ? (double)(bytes - 1) * 1e12 / (double)span_ps : 0;
	double cycle_ns = (double)stats->shortest_cycle_ps / 1e3;
	double peak = has_cycle ? 1e9 / (cycle_ns * cycles_per_byte[bus]) : 0;

	cli_print(cli, "Bytes: %" PRIu64 " written, %" PRIu64 " read\n", stats->bytes_written,
		  stats->bytes_read);
	if (has_rate && has_cycle)
		cli_print(cli,
			  "Bus rate: %.0f bytes/s from first byte to last; %.0f at the shortest "
			  "cycle, %.12g ns\n",
			  rate, peak, cycle_ns);
	cli_set(cli, "bytes_written", json_integer((json_int_t)stats->bytes_written));
	cli_set(cli, "bytes_read", json_integer((json_int_t)stats->bytes_read));
	cli_set(cli, "bytes_per_s", real_or_null(has_rate, rate));
	cli_set(cli, "peak_bytes_per_s", real_or_null(has_cycle, peak));
	cli_set(cli, "shortest_cycle_ns", real_or_null(has_cycle, cycle_ns));
}
