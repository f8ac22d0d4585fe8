/*
 * liboledrig: drive and test OLED modules through the oledrig FPGA, on a board or in simulation.
 *
 * These rules hold for every function, unless its own comment says otherwise.
 *
 * Errors     A function that returns int gives OLEDRIG_OK or a negative enum oledrig_status, and
 *            oledrig_last_error() then says what happened. The library never prints or exits.
 *            "Link errors" are OLEDRIG_E_PROTOCOL to OLEDRIG_E_NO_ACK. Any call that talks to the
 *            rig can return one; the message then says how far the rig got, and the library no
 *            longer assumes anything about the panel's RAM.
 * Ownership  Arguments are borrowed for the call, and may be NULL only where that is said. Returned
 *            pointers belong to the object that they came from, and last as long as it does; names
 *            that come from no object last for ever.
 * Threads    One thread at a time may use a rig. Different rigs are independent, and a profile
 *            never changes, so any threads may share one.
 * Queueing   Calls marked "Queued" add work to an ordered stream and may return before it is sent.
 *            They block only while the stream is full. See oledrig_flush() and oledrig_sync().
 * Pixels     Pictures are 8-bit gray, row by row from the top left, `stride` bytes from one row to
 *            the next. A value goes to the nearest of the panel's levels: 0 and 255, or n x 17.
 * Growth     Later versions add functions, add values at the end of enums, and turn `reserved` into
 *            fields. So expect statuses, events and findings that you do not know, and start from
 *            {0} with any structure that you fill in. No structure that you allocate changes size.
 */
#ifndef OLEDRIG_H
#define OLEDRIG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__GNUC__)
#define OLEDRIG_API __attribute__((visibility("default")))
#else
#define OLEDRIG_API
#endif

#define OLEDRIG_VERSION "0.1.0"

/* ---- Errors and names ---- */

enum oledrig_status {
	OLEDRIG_OK = 0,
	OLEDRIG_E_ARGUMENT = -1,    /* a value is malformed or out of range */
	OLEDRIG_E_PROFILE = -2,	    /* unknown panel, or a bad profile file */
	OLEDRIG_E_UNSUPPORTED = -3, /* this module, bus or device cannot do that */
	OLEDRIG_E_STATE = -4,	    /* not now: the panel is off, or no profile was given */
	OLEDRIG_E_NO_MEMORY = -5,
	OLEDRIG_E_FILE = -6,	   /* a file could not be read or written */
	OLEDRIG_E_NO_DEVICE = -7,  /* no rig is attached, or the simulator is not installed */
	OLEDRIG_E_BUSY = -8,	   /* another program has the rig */
	OLEDRIG_E_PERMISSION = -9, /* this user may not open the rig */
	OLEDRIG_E_EEPROM = -10,	   /* the USB chip is not set to FIFO mode */
	OLEDRIG_E_NO_ANSWER = -11, /* the USB chip is there, but the FPGA is silent */
	OLEDRIG_E_PROTOCOL = -12,  /* the bitstream speaks another protocol version */
	OLEDRIG_E_UNPLUGGED = -13, /* the rig went away */
	OLEDRIG_E_LINK = -14,	   /* bytes were damaged beyond what resending repairs */
	OLEDRIG_E_TIMEOUT = -15,   /* the rig stopped making progress */
	OLEDRIG_E_WATCHDOG = -16,  /* the watchdog expired, and the FPGA powered the panel down */
	OLEDRIG_E_NO_ACK = -17,	   /* I2C: the module did not acknowledge a byte */
};

enum oledrig_bus {
	OLEDRIG_BUS_8080,
	OLEDRIG_BUS_6800,
	OLEDRIG_BUS_SPI4,
	OLEDRIG_BUS_SPI3,
	OLEDRIG_BUS_I2C,
};
#define OLEDRIG_BUS_COUNT 5

/* The module's signal pins. In a pin mask, pin p is bit 1 << p; d1 to d6 lie between d0 and d7. */
enum oledrig_pin {
	OLEDRIG_PIN_D0 = 0,
	OLEDRIG_PIN_D7 = 7,
	OLEDRIG_PIN_CS = 8,
	OLEDRIG_PIN_DC = 9,
	OLEDRIG_PIN_WR = 10, /* R/W# on 6800 */
	OLEDRIG_PIN_RD = 11, /* E on 6800 */
	OLEDRIG_PIN_RES = 12,
};
#define OLEDRIG_PIN_COUNT 13

/* The library's version at run time. Any thread. */
OLEDRIG_API const char *oledrig_version(void);

/* The message of this thread's latest failure. Valid until this thread's next library call. */
OLEDRIG_API const char *oledrig_last_error(void);

/* "8080", "6800", "spi4", "spi3" or "i2c"; NULL if out of range. Any thread. */
OLEDRIG_API const char *oledrig_bus_name(enum oledrig_bus bus);

/* The reverse, in any letter case. Any thread. Errors: _ARGUMENT. */
OLEDRIG_API int oledrig_bus_from_name(const char *name, enum oledrig_bus *bus);

/* Whether the controller can be read over this bus. Any thread. */
OLEDRIG_API bool oledrig_bus_can_read(enum oledrig_bus bus);

/* "d0" to "d7", "cs", "dc", "wr", "rd" or "res"; NULL if out of range. Any thread. */
OLEDRIG_API const char *oledrig_pin_name(unsigned pin);

/* ---- Profiles: what differs between modules ---- */

struct oledrig_profile;

/*
 * How the glass is wired to its controller. After the `upright` commands, at a multiplex ratio of
 * `height`, pixel (x, y) shows RAM row y and the `segments_per_pixel` RAM pixels from
 * first_segment + x * segments_per_pixel. On gray controllers, RAM pixels are counted in sending
 * order, high nibble first.
 */
struct oledrig_glass {
	char controller[16]; /* "ssd1306", "ssd1309", "ssd1322" or "ssd1362" */
	unsigned width, height;
	unsigned first_segment;
	unsigned segments_per_pixel;
	uint8_t upright[32]; /* opcodes, each followed by its arguments */
	unsigned upright_length;
	uint32_t reserved[8];
};

/*
 * The controller's whole RAM, which may be larger than the glass. A cell is what one column
 * address holds in one row; on 1-bit controllers a row is a page of 8 lines.
 */
struct oledrig_ram_shape {
	unsigned columns, rows;
	unsigned cell_bytes;
	unsigned cell_width, cell_height; /* in RAM pixels */
};

struct oledrig_contrast_preset {
	char name[24];
	uint8_t value;
};

/* Only the library makes one of these, so later versions may add fields at the end. */
struct oledrig_panel {
	const char *name;
	const char *description;
	struct oledrig_glass glass;
	struct oledrig_ram_shape ram;
	unsigned levels;  /* 2 or 16 */
	unsigned buses;	  /* bit 1 << enum oledrig_bus for each bus that the module has */
	uint8_t contrast; /* set at power-up */
	const struct oledrig_contrast_preset *presets;
	size_t preset_count;
};

/* The name of built-in profile number `index`, from 0; NULL past the last. Any thread. */
OLEDRIG_API const char *oledrig_builtin_profile(size_t index);

/*
 * Loads a profile by its name, its controller's name or the path of an INI file. The caller frees
 * it with oledrig_profile_free(). Any thread. Errors: _PROFILE (with file and line), _NO_MEMORY.
 */
OLEDRIG_API int oledrig_profile_load(const char *name_or_path, struct oledrig_profile **profile);

/* Frees a profile, which no thread may still be using. NULL is allowed. */
OLEDRIG_API void oledrig_profile_free(struct oledrig_profile *profile);

/* What the profile says of its module. Never NULL. */
OLEDRIG_API const struct oledrig_panel *
oledrig_profile_panel(const struct oledrig_profile *profile);

/*
 * A datasheet limit in ns, by its symbol in any letter case ("tcycle", "tDSW"). It is 0 if the
 * profile leaves it out, and -1, with no message, if the module lacks the bus or the bus the limit.
 */
OLEDRIG_API int oledrig_profile_limit_ns(const struct oledrig_profile *profile,
					 enum oledrig_bus bus, const char *symbol);

/* ---- Opening a rig ---- */

struct oledrig;

/* Zero means the default in every field, so start from {0}. */
struct oledrig_options {
	enum oledrig_bus bus;
	unsigned i2c_address; /* 0x3c (the default) or 0x3d */
	unsigned tcycle_ns;   /* replaces the datasheet's cycle time, even with a shorter one */

	/* The rest is for the simulator. On a board, all but the seed are refused. */
	uint64_t seed;		   /* RAM noise, USB stalls and faults */
	uint32_t link_bytes_per_s; /* caps the USB link */
	const char *vcd_path;	   /* receives the module's pins */
	const char *const *faults; /* such as "stuck0:d3"; ends with NULL */

	uint64_t reserved[8];
};

struct oledrig_device_entry {
	char device[96]; /* for oledrig_open() */
	char description[160];
	uint64_t reserved[4];
};

/*
 * Lists attached USB chips that may be rigs. Fills up to `capacity` entries (NULL will do for 0),
 * and returns how many there are in all, or a negative status if USB fails. Any thread.
 */
OLEDRIG_API int oledrig_list_devices(struct oledrig_device_entry *entries, size_t capacity);

/*
 * Opens "ftdi", "ftdi:SERIAL", "sim" or "sim:PATH"; NULL means $OLEDRIG_DEVICE, else "ftdi". The
 * panel is left as it was found. The profile is copied; without one, only oledrig_get_info(),
 * oledrig_power_down() and the link's own calls work. `options` may be NULL. The caller ends with
 * oledrig_close(). Any thread. Errors: _ARGUMENT, _UNSUPPORTED (the module lacks that bus), _FILE,
 * _NO_MEMORY, _STATE (another module for a "sim:PATH" rig that is powered), and _NO_DEVICE to
 * _TIMEOUT.
 */
OLEDRIG_API int oledrig_open(const char *device, const struct oledrig_profile *profile,
			     const struct oledrig_options *options, struct oledrig **rig);

/*
 * Waits for queued work, then frees the rig, whatever the result. A lit panel stays lit, unless
 * the watchdog is armed. NULL is allowed. Errors: link errors, _FILE (the VCD is incomplete).
 */
OLEDRIG_API int oledrig_close(struct oledrig *rig);

/* The module in the rig's profile; NULL if it was opened without one. */
OLEDRIG_API const struct oledrig_panel *oledrig_get_panel(const struct oledrig *rig);

struct oledrig_info {
	char device[96];
	char description[160];
	bool simulated;
	unsigned protocol_version, gateware_version;
	uint32_t clock_hz;
	unsigned command_fifo_bytes, data_fifo_bytes, read_fifo_bytes;
	unsigned sockets;
	unsigned buses; /* bit 1 << enum oledrig_bus for each bus in the bitstream */
	bool vdd_on, vcc_on;
	bool watchdog_armed;
	bool watchdog_had_expired; /* before this program opened the rig */
	uint32_t tag;		   /* what the last program left in the FPGA; 0 when off */
	uint64_t reserved[4];
};

/* Waits for queued work, then describes the rig. Errors: link errors. */
OLEDRIG_API int oledrig_get_info(struct oledrig *rig, struct oledrig_info *info);

/* ---- Power ---- */

enum oledrig_power {
	OLEDRIG_POWER_LIT,   /* the module's whole sequence: initialised, RAM cleared, display on */
	OLEDRIG_POWER_DARK,  /* the same, but the display stays off */
	OLEDRIG_POWER_BARE,  /* both supplies and a reset, and not one byte: for another driver */
	OLEDRIG_POWER_LOGIC, /* as BARE, but without the panel supply: for a suspect module */
};

/*
 * Brings the module to `mode` from any state, by its profile's steps and at its datasheet's
 * delays, and returns when that is done. With LIT, a panel that an earlier program left lit under
 * the same profile and bus is taken over with its picture and contrast, awake and not inverted.
 * Errors: _ARGUMENT, _STATE, link errors.
 */
OLEDRIG_API int oledrig_power_up(struct oledrig *rig, enum oledrig_power mode);

/*
 * Powers down in the datasheet's order, and returns when the module is safe to unplug. It needs
 * no profile, as the FPGA holds the steps, and does nothing if the module is off. Errors: link
 * errors.
 */
OLEDRIG_API int oledrig_power_down(struct oledrig *rig);

/*
 * Queued. Pulses RES# for as long as the profile asks, which leaves the display off and the
 * controller without the profile's settings. Errors: _STATE, link errors.
 */
OLEDRIG_API int oledrig_reset(struct oledrig *rig);

/*
 * Queued. Sends the profile's settings again, without switching the display off or on: after a
 * reset, or against electrical noise. The next frame is sent whole. Errors: _STATE, link errors.
 */
OLEDRIG_API int oledrig_send_settings(struct oledrig *rig);

/*
 * Arms the FPGA to power down by itself once it has heard nothing for `timeout_ms` (1000 to
 * 16000), or disarms it with 0. Calls that block keep it fed; while idle, call oledrig_sync().
 * Errors: _ARGUMENT, link errors.
 */
OLEDRIG_API int oledrig_set_watchdog(struct oledrig *rig, unsigned timeout_ms);

/* ---- Pictures ---- */

/*
 * Shows a picture of the panel's size, sending only what changed. Returns once it is on its way.
 * Errors: _ARGUMENT, _STATE, link errors.
 */
OLEDRIG_API int oledrig_show_frame(struct oledrig *rig, const uint8_t *pixels, size_t stride);

/*
 * Draws a rectangle over what is there, at any position, clipped to the glass. Where its edge
 * splits a RAM cell of unknown content, the cell is read back first. Errors: as
 * oledrig_show_frame(), and _UNSUPPORTED if that is needed on a bus that cannot read.
 */
OLEDRIG_API int oledrig_blit(struct oledrig *rig, int x, int y, unsigned width, unsigned height,
			     const uint8_t *pixels, size_t stride);

/*
 * Reads the picture out of the controller's RAM into a buffer of the panel's size. This cannot see
 * the glass. Errors: _ARGUMENT, _STATE, _UNSUPPORTED (serial buses), link errors.
 */
OLEDRIG_API int oledrig_read_frame(struct oledrig *rig, uint8_t *pixels, size_t stride);

/* Forgets what the RAM holds, so that the next frame is sent whole. Sends nothing. */
OLEDRIG_API void oledrig_invalidate(struct oledrig *rig);

/* Sets the contrast register: higher is brighter. Errors: _STATE, link errors. */
OLEDRIG_API int oledrig_set_contrast(struct oledrig *rig, uint8_t contrast);

/* Shows the RAM inverted, or as it is. Errors: _STATE, link errors. */
OLEDRIG_API int oledrig_set_invert(struct oledrig *rig, bool inverted);

/* Switches the display off, keeping its RAM, or on again. Errors: _STATE, link errors. */
OLEDRIG_API int oledrig_set_sleep(struct oledrig *rig, bool asleep);

/* ---- The stream and time ---- */

/* Sends all queued work, without waiting for the FPGA to do it. Errors: link errors. */
OLEDRIG_API int oledrig_flush(struct oledrig *rig);

/* Returns when the FPGA has done all queued work. Errors: link errors. */
OLEDRIG_API int oledrig_sync(struct oledrig *rig);

/* Queued. The FPGA waits for at least this long. Errors: link errors. */
OLEDRIG_API int oledrig_wait_us(struct oledrig *rig, uint64_t microseconds);

/*
 * Queued. Call it before each frame: the FPGA waits for the previous period to end, then starts
 * one of this length. If that one had already ended, the frame is counted as late. A period of 0
 * waits likewise, then stops the timer. Errors: link errors.
 */
OLEDRIG_API int oledrig_pace_us(struct oledrig *rig, uint64_t period_us);

/* Nanoseconds since the rig was opened: simulated on "sim", else by the host's monotonic clock. */
OLEDRIG_API uint64_t oledrig_time_ns(struct oledrig *rig);

/* ---- Raw bytes, for other drivers. After them, the library assumes nothing about the RAM. ---- */

/* Queued. Writes bytes with D/C# low. Errors: _STATE, link errors. */
OLEDRIG_API int oledrig_write_command(struct oledrig *rig, const uint8_t *bytes, size_t length);

/* Queued. Writes bytes with D/C# high. Errors: _STATE, link errors. */
OLEDRIG_API int oledrig_write_data(struct oledrig *rig, const uint8_t *bytes, size_t length);

/*
 * Makes exactly `length` reads with D/C# high; a dummy read is the caller's to drop. If `bytes`
 * is NULL, they are all dropped and the call is only queued. Errors: _STATE, _UNSUPPORTED (serial
 * buses), link errors.
 */
OLEDRIG_API int oledrig_read_data(struct oledrig *rig, uint8_t *bytes, size_t length);

/* Makes one read with D/C# low. Errors: as oledrig_read_data(). */
OLEDRIG_API int oledrig_read_status(struct oledrig *rig, uint8_t *status);

enum oledrig_event_kind {
	OLEDRIG_EVENT_COMMAND,	   /* `count` bytes written with D/C# low */
	OLEDRIG_EVENT_DATA,	   /* `count` bytes written with D/C# high */
	OLEDRIG_EVENT_READ_DATA,   /* `count` reads with D/C# high */
	OLEDRIG_EVENT_READ_STATUS, /* `count` reads with D/C# low */
	OLEDRIG_EVENT_WAIT,	   /* `count` microseconds */
	OLEDRIG_EVENT_PACE,	   /* oledrig_pace_us(count) */
	OLEDRIG_EVENT_RESET,	   /* RES# low for `count` microseconds */
	OLEDRIG_EVENT_VDD,	   /* logic supply on (`count` is 1) or off (0) */
	OLEDRIG_EVENT_VCC,	   /* panel supply, likewise */
	OLEDRIG_EVENT_POWER_DOWN,  /* what follows, up to VDD off, is oledrig_power_down() */
};

struct oledrig_event {
	enum oledrig_event_kind kind;
	uint64_t count;
	const uint8_t *bytes; /* writes only; valid during the call */
};

typedef void oledrig_observer(void *context, const struct oledrig_event *event);

/*
 * Has `observer` told of all traffic to the module as it is queued, on the caller's thread and
 * without bus framing. It must not call the library. `context` is kept, and must outlive the
 * observer, which NULL removes.
 */
OLEDRIG_API void oledrig_set_observer(struct oledrig *rig, oledrig_observer *observer,
				      void *context);

/* ---- Testing a module ---- */

/*
 * A rectangle of RAM cells. Its columns x rows x cell_bytes bytes run along each row, then down.
 * Addresses pass through the profile's remap, except from a reset until the settings are sent, when
 * the reset one holds.
 */
struct oledrig_window {
	unsigned column, row;
	unsigned columns, rows;
};

/* Queued. Writes a window anywhere in the RAM. Errors: _ARGUMENT, _STATE, link errors. */
OLEDRIG_API int oledrig_ram_write(struct oledrig *rig, struct oledrig_window window,
				  const uint8_t *bytes);

/* Queued. Writes one value to every byte of a window. Errors: as oledrig_ram_write(). */
OLEDRIG_API int oledrig_ram_fill(struct oledrig *rig, struct oledrig_window window, uint8_t value);

/* Reads a window. Errors: as oledrig_ram_write(), and _UNSUPPORTED (serial buses). */
OLEDRIG_API int oledrig_ram_read(struct oledrig *rig, struct oledrig_window window, uint8_t *bytes);

/*
 * Queued. The FPGA reads a window and compares it with `expected`, with no round trip; see
 * oledrig_take_check(). Errors: as oledrig_ram_read().
 */
OLEDRIG_API int oledrig_ram_check(struct oledrig *rig, struct oledrig_window window,
				  const uint8_t *expected);

/* Queued. The same, against one value. Errors: as oledrig_ram_read(). */
OLEDRIG_API int oledrig_ram_check_fill(struct oledrig *rig, struct oledrig_window window,
				       uint8_t value);

struct oledrig_check {
	uint32_t mismatches;  /* bytes that differed; stops at 2^24 - 1 */
	uint32_t first_index; /* how many bytes were compared before the first of them */
	uint8_t first_expected, first_actual;
	uint8_t bits_high; /* every bit that was ever 1 where 0 was expected */
	uint8_t bits_low;  /* and the reverse */
	uint32_t reserved[5];
};

/*
 * Waits for queued work, gives the result of the comparisons since the last call, and starts
 * afresh. Errors: link errors.
 */
OLEDRIG_API int oledrig_take_check(struct oledrig *rig, struct oledrig_check *check);

/* One step of a pad probe. Its pins stay so until the next step begins. */
struct oledrig_probe {
	uint16_t drive;		/* pin mask: driven by the FPGA; the others are released */
	uint16_t levels;	/* pin mask: of those, the ones driven high */
	unsigned settle_cycles; /* FPGA clock cycles until the pads are sampled: 1 to 256 */
	uint16_t sensed;	/* the result, a pin mask: pads that were high */
};

/*
 * Runs the steps back to back, then resets the module. It needs OLEDRIG_POWER_LOGIC. In a step
 * that does not drive RES# low after one that did (the first follows one that did), the FPGA keeps
 * CS#, WR# and RD# driven and inactive. Errors: _ARGUMENT, _STATE, link errors.
 */
OLEDRIG_API int oledrig_probe_pads(struct oledrig *rig, struct oledrig_probe *steps, size_t count);

/*
 * Queued. With `selected` false, the traffic that follows goes out with CS# high, and a sound
 * module ignores it. A reset or a change of power ends that. Errors: _STATE, _UNSUPPORTED (serial
 * buses), link errors.
 */
OLEDRIG_API int oledrig_set_selected(struct oledrig *rig, bool selected);

/*
 * Bus timing in cycles of oledrig_info's clock_hz, each 1 to 256 (write_delay: 0 to 255).
 *
 * Parallel: a cycle is setup + pulse + hold. D/C# changes as it starts, write data `write_delay`
 * later, and read data is taken `read_sample` after the strobe begins.
 * Serial: a bit is write_delay + setup with the clock low, the data changing between the two, then
 * write_pulse with the clock high.
 */
struct oledrig_timing {
	unsigned setup;
	unsigned write_pulse, write_hold, write_delay;
	unsigned read_pulse, read_hold, read_sample;
	unsigned turnaround; /* from the end of a read strobe to the next write cycle */
	unsigned guard;	     /* either side of a CS# edge, I2C START or STOP */
	uint32_t reserved[7];
};

/*
 * Works out the timing for a cycle time on the rig's bus; 0 means the datasheet's. Every other
 * limit is kept if it fits. Sends nothing. Errors: _ARGUMENT (out of range), _STATE.
 */
OLEDRIG_API int oledrig_plan_timing(const struct oledrig *rig, unsigned tcycle_ns,
				    struct oledrig_timing *timing);

/* The timing in force; all zero without a profile. */
OLEDRIG_API void oledrig_get_timing(const struct oledrig *rig, struct oledrig_timing *timing);

/*
 * Queued. Sets any timing, within the datasheet or not, until the rig is closed. The power-down
 * steps keep their own, which is within the datasheet. Errors: _ARGUMENT, _STATE, link errors.
 */
OLEDRIG_API int oledrig_set_timing(struct oledrig *rig, const struct oledrig_timing *timing);

/* ---- Measuring ---- */

/* Counted by the FPGA. Cycles that are not busy, starved or waiting went on other operations. */
struct oledrig_counters {
	uint64_t cycles;      /* of oledrig_info's clock_hz */
	uint64_t strobes;     /* bytes written or read, I2C addresses and control bytes included */
	uint64_t busy_cycles; /* the bus was moving a byte */
	uint64_t starved_cycles; /* the bus was idle for want of work, or of room for replies */
	uint64_t waiting_cycles; /* in a wait, or holding a frame back */
	uint64_t late_frames;
	uint64_t reserved[6];
};

/* Queued. Zeroes the counters and starts them. Errors: link errors. */
OLEDRIG_API int oledrig_start_counters(struct oledrig *rig);

/* Stops the counters after all queued work, and reads them. Errors: link errors. */
OLEDRIG_API int oledrig_stop_counters(struct oledrig *rig, struct oledrig_counters *counters);

/* Counted by the host since the rig was opened. */
struct oledrig_link_stats {
	uint64_t bytes_sent, bytes_received;
	uint64_t packets_sent, packets_resent;
	uint64_t resyncs;
	uint64_t damaged_reply_bytes;
	uint64_t panel_bytes; /* command and data bytes queued for the module, without framing */
	uint64_t transport_cpu_ns; /* this thread's CPU time in USB calls, or in the simulator */
	uint64_t reserved[8];
};

/* Never fails, and sends nothing. */
OLEDRIG_API void oledrig_get_link_stats(const struct oledrig *rig,
					struct oledrig_link_stats *stats);

/*
 * Sends bytes to the FPGA and no further, checked by CRC, and waits for them to arrive. Unless
 * `echo` is NULL, the FPGA also sends them back into it. If only `bytes` is NULL, the FPGA makes
 * zeros for `echo` by itself, which needs a profile. Errors: _ARGUMENT, _STATE, link errors.
 */
OLEDRIG_API int oledrig_loopback(struct oledrig *rig, const uint8_t *bytes, uint8_t *echo,
				 size_t length);

/* ---- What only the simulator can tell. On a board these return OLEDRIG_E_UNSUPPORTED. ---- */

enum oledrig_finding_kind {
	OLEDRIG_FINDING_TIMING,	 /* a violation of a bus timing limit */
	OLEDRIG_FINDING_RULE,	 /* a violation of a power or bus rule, such as contention */
	OLEDRIG_FINDING_WARNING, /* a likely mistake, of a kind that real drivers get away with */
};

/* Something that the panel model objects to. The details are of its first occurrence. */
struct oledrig_finding {
	enum oledrig_finding_kind kind;
	char symbol[32]; /* the datasheet's, such as "tDSW", or a name, such as "off-glass" */
	uint64_t count;
	uint64_t time_ps;
	bool has_measurement;
	double measured_ns, limit_ns;
	char message[200];
	char fix[160]; /* may be empty */
	uint64_t reserved[4];
};

/* What the module saw at its pins. */
struct oledrig_pin_stats {
	uint64_t bytes_written, bytes_read;
	uint64_t first_byte_ps, last_byte_ps; /* when the first and the last of them were taken */
	uint64_t shortest_cycle_ps;	      /* of a strobe or serial clock; 0 if none was seen */
	uint64_t reserved[7];
};

/*
 * Waits for queued work, then draws the glass as a viewer sees it into width x height bytes.
 * Contrast is not applied. Errors: _UNSUPPORTED, _STATE, link errors.
 */
OLEDRIG_API int oledrig_sim_snapshot(struct oledrig *rig, uint8_t *pixels);

/*
 * Waits for queued work, then fills up to `capacity` findings that no earlier program was there to
 * see, in order of time (NULL will do for 0). Returns how many there are in all. Errors:
 * _UNSUPPORTED, link errors.
 */
OLEDRIG_API int oledrig_sim_findings(struct oledrig *rig, struct oledrig_finding *findings,
				     size_t capacity);

/*
 * Waits for queued work, then gives the pins' figures since the rig was opened. Errors:
 * _UNSUPPORTED, link errors.
 */
OLEDRIG_API int oledrig_sim_pin_stats(struct oledrig *rig, struct oledrig_pin_stats *stats);

#ifdef __cplusplus
}
#endif

#endif
