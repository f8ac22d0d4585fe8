/* Finding the rig among the attached FTDI chips, without disturbing the others. */
#ifndef OLEDRIG_TRANSPORT_FTDI_FIND_H
#define OLEDRIG_TRANSPORT_FTDI_FIND_H

#include <ftdi.h>
#include <libusb.h>

#include "transport/transport.h"

struct found_chip {
	libusb_device *usb;
	enum ftdi_interface channel;
	struct oledrig_device_entry entry;
};

/* Gives a libftdi context, or NULL with the message for a machine that has no USB. */
struct ftdi_context *find_new_context(char error[TRANSPORT_ERROR_SIZE]);

/* Picks the chip with this serial, or the only rig if it is NULL. The caller unrefs `usb`. */
int find_chip(struct ftdi_context *ftdi, const char *serial, struct found_chip *found,
	      char error[TRANSPORT_ERROR_SIZE]);

#endif
