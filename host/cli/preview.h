#ifndef OLEDRIG_CLI_PREVIEW_H
#define OLEDRIG_CLI_PREVIEW_H

#include <stdio.h>

#include "glass.h"

/* Draws the glass two pixels to a character: in colour on a terminal, and shrunk to fit it. */
void preview_draw(FILE *stream, const struct glass *glass, const uint8_t *pixels);

#endif
