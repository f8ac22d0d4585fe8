/*
 * Plays a clip in a loop on a simulated rig, and prints what that cost as one JSON object.
 *
 *	time_clip PANEL PASSES < RAW_FRAMES
 */
#include <inttypes.h>
#include <oledrig.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_FRAMES = 256, MAX_PASSES = 101 };

struct run {
	struct oledrig *rig;
	size_t width, frame_bytes, frame_count, passes;
	uint8_t *frames;
	/* Of each call of oledrig_show_frame(), by pass and then frame. */
	uint64_t cpu_ns[MAX_PASSES][MAX_FRAMES], bus_bytes[MAX_PASSES][MAX_FRAMES];
};

static void require(bool condition, const char *complaint)
{
	if (condition)
		return;
	fprintf(stderr, "time_clip: %s\n", complaint);
	exit(EXIT_FAILURE);
}

static int check(int status)
{
	require(status >= 0, oledrig_last_error());
	return status;
}

static uint64_t thread_cpu_ns(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return (uint64_t)time.tv_sec * 1000000000 + (uint64_t)time.tv_nsec;
}

static void read_frames(struct run *run)
{
	const struct oledrig_glass *glass = &oledrig_get_panel(run->rig)->glass;

	run->width = glass->width;
	run->frame_bytes = run->width * glass->height;
	run->frames = calloc(MAX_FRAMES, run->frame_bytes);
	require(run->frames, "out of memory");
	run->frame_count = fread(run->frames, run->frame_bytes, MAX_FRAMES, stdin);
	require(run->frame_count >= 2 && feof(stdin), "a clip has 2 to 255 frames");
}

static const uint8_t *frame_at(const struct run *run, size_t index)
{
	return run->frames + index * run->frame_bytes;
}

/* The simulator runs inside the transport, so leaving that out leaves the library's own time. */
static void time_frame(struct run *run, size_t pass, size_t index)
{
	struct oledrig_link_stats before, after;

	oledrig_get_link_stats(run->rig, &before);
	uint64_t began_ns = thread_cpu_ns();
	int status = oledrig_show_frame(run->rig, frame_at(run, index), run->width);
	uint64_t spent_ns = thread_cpu_ns() - began_ns;

	check(status);
	oledrig_get_link_stats(run->rig, &after);
	run->cpu_ns[pass][index] = spent_ns - (after.transport_cpu_ns - before.transport_cpu_ns);
	run->bus_bytes[pass][index] = after.panel_bytes - before.panel_bytes;
}

static bool last_frame_is_on_glass(const struct run *run)
{
	uint8_t *glass = malloc(run->frame_bytes);

	require(glass, "out of memory");
	check(oledrig_sim_snapshot(run->rig, glass));
	bool same = memcmp(glass, frame_at(run, run->frame_count - 1), run->frame_bytes) == 0;

	free(glass);
	return same;
}

/* From the second frame to the last, as the module's pins saw it. */
static void play_once(struct run *run)
{
	struct oledrig_pin_stats before, after;

	time_frame(run, 0, 0);
	check(oledrig_sim_pin_stats(run->rig, &before));
	for (size_t i = 1; i < run->frame_count; i++)
		time_frame(run, 0, i);
	check(oledrig_sim_pin_stats(run->rig, &after));
	printf("\"strobes_per_frame\": %.3f, \"exact_once\": %d,\n",
	       (double)(after.bytes_written - before.bytes_written) /
		       (double)(run->frame_count - 1),
	       last_frame_is_on_glass(run));
}

/* The counters start in the stream, after the first frame. */
static void play_loop(struct run *run)
{
	struct oledrig_counters counters;
	uint64_t began_ns = thread_cpu_ns();

	for (size_t pass = 0; pass < run->passes; pass++) {
		for (size_t i = 0; i < run->frame_count; i++) {
			time_frame(run, pass, i);
			if (pass == 0 && i == 0)
				check(oledrig_start_counters(run->rig));
		}
	}
	check(oledrig_stop_counters(run->rig, &counters));
	double cycles = (double)counters.cycles, cpu_s = (double)(thread_cpu_ns() - began_ns) / 1e9;

	printf("\"busy\": %.6f, \"cycles_per_cpu_s\": %.0f, \"exact_looped\": %d,\n",
	       (double)counters.busy_cycles / cycles, cycles / cpu_s, last_frame_is_on_glass(run));
}

static void print_samples(const struct run *run, const char *key, uint64_t samples[][MAX_FRAMES])
{
	printf("\"%s\": [", key);
	for (size_t i = 0; i < run->frame_count; i++) {
		printf("%s[", i ? ",\n" : "");
		for (size_t pass = 0; pass < run->passes; pass++)
			printf("%s%" PRIu64, pass ? ", " : "", samples[pass][i]);
		printf("]");
	}
	printf("],\n");
}

int main(int argc, char **argv)
{
	static struct run run;
	struct oledrig_profile *profile;

	require(argc == 3, "usage: time_clip PANEL PASSES < RAW_FRAMES");
	run.passes = strtoul(argv[2], NULL, 10);
	require(run.passes >= 1 && run.passes <= MAX_PASSES, "PASSES is 1 to 101");
	check(oledrig_profile_load(argv[1], &profile));
	check(oledrig_open("sim", profile, NULL, &run.rig));
	read_frames(&run);
	check(oledrig_power_up(run.rig, OLEDRIG_POWER_LIT));

	printf("{\"tcycle_ns\": %d,\n",
	       oledrig_profile_limit_ns(profile, OLEDRIG_BUS_8080, "tcycle"));
	play_once(&run);
	play_loop(&run);
	print_samples(&run, "cpu_ns", run.cpu_ns);
	print_samples(&run, "bus_bytes", run.bus_bytes);
	printf("\"findings\": %d}\n", check(oledrig_sim_findings(run.rig, NULL, 0)));

	check(oledrig_close(run.rig));
	oledrig_profile_free(profile);
	free(run.frames);
	require(fflush(stdout) == 0, "the output could not be written");
	return EXIT_SUCCESS;
}
