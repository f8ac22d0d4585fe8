#include "recorder.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES_PER_LINE 32

struct recorder {
	FILE *file;
	char *path;
	char panel[64];
	int error;
	bool created;	    /* the file was not there before */
	bool started;	    /* the header is written */
	bool power_known;   /* a POWER record is written */
	bool powering_down; /* POWER off stands for these steps, so they are only comments */
};

static void note_failure(struct recorder *recorder)
{
	if (!recorder->error)
		recorder->error = errno ? errno : EIO;
}

__attribute__((format(printf, 2, 3))) static void put_line(struct recorder *recorder,
							   const char *format, ...)
{
	if (recorder->error)
		return;
	va_list arguments;
	va_start(arguments, format);
	if ((recorder->powering_down && format[0] != '#' && fputs("# ", recorder->file) < 0) ||
	    vfprintf(recorder->file, format, arguments) < 0 || fputc('\n', recorder->file) < 0)
		note_failure(recorder);
	va_end(arguments);
}

static void put_bytes(struct recorder *recorder, char record, const uint8_t *bytes, uint64_t count)
{
	static const char digits[] = "0123456789abcdef";

	for (uint64_t done = 0; done < count;) {
		char text[3 * BYTES_PER_LINE + 1];
		char *end = text;
		for (int i = 0; i < BYTES_PER_LINE && done < count; i++, done++) {
			*end++ = ' ';
			*end++ = digits[bytes[done] >> 4];
			*end++ = digits[bytes[done] & 15];
		}
		*end = '\0';
		put_line(recorder, "%c%s", record, text);
	}
}

static void start(struct recorder *recorder)
{
	int descriptor = fileno(recorder->file);
	struct stat status;

	recorder->started = true;
	if (fstat(descriptor, &status) < 0 || (S_ISREG(status.st_mode) && ftruncate(descriptor, 0)))
		note_failure(recorder);
	put_line(recorder, "# Recorded by oledrig %s%s%s", oledrig_version(),
		 recorder->panel[0] ? " from an " : "", recorder->panel);
	put_line(recorder, "VERSION 1");
	put_line(recorder, "BEGIN");
}

static void put_power(struct recorder *recorder, const struct oledrig_event *event)
{
	if (event->kind == OLEDRIG_EVENT_VCC) {
		put_line(recorder, "# panel supply %s", event->count ? "on" : "off");
		return;
	}
	bool on = event->kind == OLEDRIG_EVENT_VDD && event->count;
	if (on)
		recorder->powering_down = false;
	if (!recorder->powering_down)
		put_line(recorder, "POWER %s", on ? "on" : "off");
	recorder->powering_down = event->kind == OLEDRIG_EVENT_POWER_DOWN;
	recorder->power_known = true;
}

/* Traffic with no power-up before it goes to a panel that an earlier program left lit. */
static void note_takeover(struct recorder *recorder)
{
	if (!recorder->power_known)
		put_line(recorder, "POWER lit");
	recorder->power_known = true;
}

void recorder_observe(void *context, const struct oledrig_event *event)
{
	struct recorder *recorder = context;

	if (!recorder->started)
		start(recorder);
	switch (event->kind) {
	case OLEDRIG_EVENT_COMMAND:
	case OLEDRIG_EVENT_DATA:
		note_takeover(recorder);
		put_bytes(recorder, event->kind == OLEDRIG_EVENT_DATA ? 'D' : 'C', event->bytes,
			  event->count);
		break;
	case OLEDRIG_EVENT_READ_DATA:
	case OLEDRIG_EVENT_READ_STATUS:
		note_takeover(recorder);
		put_line(recorder, "%s %" PRIu64,
			 event->kind == OLEDRIG_EVENT_READ_DATA ? "READ" : "STATUS", event->count);
		break;
	case OLEDRIG_EVENT_WAIT:
		put_line(recorder, "W %" PRIu64, event->count);
		break;
	case OLEDRIG_EVENT_PACE:
		put_line(recorder, "PACE %" PRIu64, event->count);
		break;
	case OLEDRIG_EVENT_RESET:
		put_line(recorder, "R");
		break;
	case OLEDRIG_EVENT_VDD:
	case OLEDRIG_EVENT_VCC:
	case OLEDRIG_EVENT_POWER_DOWN:
		put_power(recorder, event);
		break;
	}
}

static FILE *open_without_truncating(const char *path, bool *created)
{
	int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

	*created = descriptor >= 0;
	if (descriptor < 0 && errno == EEXIST)
		descriptor = open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
	if (descriptor < 0)
		return NULL;
	FILE *file = fdopen(descriptor, "w");
	if (!file)
		close(descriptor);
	return file;
}

struct recorder *recorder_open(const char *path)
{
	struct recorder *recorder = calloc(1, sizeof(*recorder));

	if (!recorder)
		return NULL;
	recorder->path = strdup(path);
	if (recorder->path)
		recorder->file = open_without_truncating(path, &recorder->created);
	if (!recorder->file) {
		free(recorder->path);
		free(recorder);
		return NULL;
	}
	return recorder;
}

void recorder_attach(struct recorder *recorder, struct oledrig *rig)
{
	const struct oledrig_panel *panel = oledrig_get_panel(rig);

	if (panel)
		snprintf(recorder->panel, sizeof(recorder->panel), "%s, %ux%u",
			 panel->glass.controller, panel->glass.width, panel->glass.height);
	oledrig_set_observer(rig, recorder_observe, recorder);
}

int recorder_close(struct recorder *recorder)
{
	if (!recorder)
		return 0;
	recorder->powering_down = false;
	if (recorder->started)
		put_line(recorder, "END");
	else if (recorder->created)
		unlink(recorder->path);
	if (fclose(recorder->file))
		note_failure(recorder);

	int error = recorder->error;
	free(recorder->path);
	free(recorder);
	return error;
}
