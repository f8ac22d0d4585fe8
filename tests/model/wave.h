/*
 * Plays waveforms at the part's pins. A wave is a list of words:
 *
 *   cs=0 dc=1 wr=x   a pin's level; also rd, e, rw, res, clk, sda, vdd and vcc
 *   d=5a  d=z        the host drives D7-D0, or lets them float
 *   part=5a          the wires show a byte that the host is not driving
 *   40  3us  1ms     time passes, in ns unless it says ps, us or ms
 *   .                more time passes than any bus limit asks for
 *   @  *             @ marks a moment, and * goes to the interval under test from there
 *   bits=0110        leisurely serial clocks, which end low
 *   byte=5a          eight of them, or a leisurely write on a parallel bus
 *
 * Changes with no time between them are simultaneous.
 */
#ifndef TESTS_MODEL_WAVE_H
#define TESTS_MODEL_WAVE_H

#include "model/part.h"

extern uint64_t wave_time_ps;

/* Makes a part whose supplies and pins are all low. */
void begin_unpowered(struct oledrig_model_config config);

/* Makes a part that is powered, reset and idle on its bus. */
void begin_idle(struct oledrig_model_config config);
void begin_on_bus(const char *controller, enum oledrig_bus bus);

void play(const char *wave);
void play_with_interval(const char *wave, int64_t interval_ps);

#endif
