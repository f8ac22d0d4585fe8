#include "transport/ftdi_find.h"

#include <string.h>

#include "transport/message.h"

enum {
	FTDI_VENDOR = 0x0403,
	MAX_CHIPS = 64,
	CONTROL_TIMEOUT_MS = 1000,
	EEPROM_BLANK = 0xff,
};

#define TRY_THE_SIMULATOR "or use the simulator with -d sim"

struct chip_kind {
	uint16_t product;
	const char *name;
	enum ftdi_interface channel;
	unsigned mode_byte; /* of the EEPROM */
	uint8_t mode_mask;
	const char *mode_key; /* ftdi_eeprom's name for it */
};

static const struct chip_kind chip_kinds[] = {
	{0x6010, "FT2232H channel B", INTERFACE_B, 1, 0x07, "chb_type"},
	{0x6014, "FT232H", INTERFACE_A, 0, 0x0f, "cha_type"},
};

struct chip {
	libusb_device *usb;
	const struct chip_kind *kind;
	int usb_error;	  /* why it could not be examined, or 0 */
	const char *mode; /* NULL if it is FIFO, as it should be */
	char serial[64], product[64];
};

struct survey {
	libusb_device **devices;
	struct chip chips[MAX_CHIPS];
	size_t count;
};

static const struct chip_kind *kind_of(const struct libusb_device_descriptor *descriptor)
{
	for (size_t i = 0; i < sizeof(chip_kinds) / sizeof(chip_kinds[0]); i++)
		if (descriptor->idVendor == FTDI_VENDOR &&
		    descriptor->idProduct == chip_kinds[i].product)
			return &chip_kinds[i];
	return NULL;
}

static const char *wrong_mode(const struct chip_kind *kind, uint8_t setting)
{
	if (setting == EEPROM_BLANK)
		return "UART mode, as its EEPROM is blank or missing";
	switch (setting & kind->mode_mask) {
	case CHANNEL_IS_FIFO:
		return NULL;
	case CHANNEL_IS_UART:
		return "UART mode";
	case CHANNEL_IS_OPTO:
		return "opto-isolated serial mode";
	case CHANNEL_IS_CPU:
		return "CPU FIFO mode";
	default:
		return "a mode that is not the 245 FIFO";
	}
}

static void read_string(libusb_device_handle *handle, uint8_t index, char *text, int size)
{
	if (!index ||
	    libusb_get_string_descriptor_ascii(handle, index, (unsigned char *)text, size) < 0)
		text[0] = '\0';
}

/*
 * None of this claims an interface. Opening through libftdi would take the serial driver away from
 * a chip that may turn out to be somebody's console or JTAG adapter.
 */
static void examine(struct chip *chip, const struct libusb_device_descriptor *descriptor)
{
	libusb_device_handle *handle;
	uint8_t word[2];

	chip->usb_error = libusb_open(chip->usb, &handle);
	if (chip->usb_error)
		return;
	read_string(handle, descriptor->iSerialNumber, chip->serial, sizeof(chip->serial));
	read_string(handle, descriptor->iProduct, chip->product, sizeof(chip->product));
	int length =
		libusb_control_transfer(handle, FTDI_DEVICE_IN_REQTYPE, SIO_READ_EEPROM_REQUEST, 0,
					0, word, sizeof(word), CONTROL_TIMEOUT_MS);
	if (length == sizeof(word))
		chip->mode = wrong_mode(chip->kind, word[chip->kind->mode_byte]);
	else
		chip->usb_error = length < 0 ? length : LIBUSB_ERROR_IO;
	libusb_close(handle);
}

static int survey_begin(struct ftdi_context *ftdi, struct survey *survey, char *error)
{
	ssize_t count = libusb_get_device_list(ftdi->usb_ctx, &survey->devices);

	if (count < 0)
		return transport_fail(error, OLEDRIG_E_NO_DEVICE,
				      "cannot list the USB devices: %s. Check that /dev/bus/usb is "
				      "there, " TRY_THE_SIMULATOR,
				      libusb_strerror((int)count));
	survey->count = 0;
	for (ssize_t i = 0; i < count && survey->count < MAX_CHIPS; i++) {
		struct libusb_device_descriptor descriptor;
		struct chip chip = {.usb = survey->devices[i]};

		if (libusb_get_device_descriptor(chip.usb, &descriptor) < 0)
			continue;
		chip.kind = kind_of(&descriptor);
		if (!chip.kind)
			continue;
		examine(&chip, &descriptor);
		survey->chips[survey->count++] = chip;
	}
	return OLEDRIG_OK;
}

static void survey_end(struct survey *survey)
{
	libusb_free_device_list(survey->devices, 1);
}

static bool is_usable(const struct chip *chip)
{
	return !chip->usb_error && !chip->mode;
}

static void describe(const struct chip *chip, struct oledrig_device_entry *entry)
{
	const char *trouble = "";

	if (chip->usb_error == LIBUSB_ERROR_ACCESS)
		trouble = " (no permission to open it)";
	else if (chip->usb_error)
		trouble = " (it does not answer)";
	else if (chip->mode)
		trouble = " (not set to FIFO mode)";
	snprintf(entry->device, sizeof(entry->device), "ftdi%s%s", chip->serial[0] ? ":" : "",
		 chip->serial);
	snprintf(entry->description, sizeof(entry->description), "%s%s%s on USB %03u/%03u%s",
		 chip->product, chip->product[0] ? ", " : "", chip->kind->name,
		 libusb_get_bus_number(chip->usb), libusb_get_device_address(chip->usb), trouble);
}

static int explain_unusable(const struct chip *chip, char *error)
{
	unsigned bus = libusb_get_bus_number(chip->usb);
	unsigned address = libusb_get_device_address(chip->usb);

	if (chip->usb_error == LIBUSB_ERROR_ACCESS)
		return transport_fail(error, OLEDRIG_E_PERMISSION,
				      "no permission to open the %s at /dev/bus/usb/%03u/%03u. "
				      "Install oledrig's udev rule, join the plugdev group, and "
				      "plug the board in again",
				      chip->kind->name, bus, address);
	if (chip->usb_error)
		return transport_fail(error, OLEDRIG_E_UNPLUGGED,
				      "the %s on USB %03u/%03u does not answer: %s. Plug it in "
				      "again, or try another cable",
				      chip->kind->name, bus, address,
				      libusb_strerror(chip->usb_error));
	return transport_fail(
		error, OLEDRIG_E_EEPROM,
		"the %s on USB %03u/%03u is in %s. If it is the rig, back up its "
		"EEPROM, write it with %s=FIFO using ftdi_eeprom, and plug it in again",
		chip->kind->name, bus, address, chip->mode, chip->kind->mode_key);
}

static void list_serials(const struct survey *survey, char *text, size_t size)
{
	text[0] = '\0';
	for (size_t i = 0; i < survey->count; i++) {
		const struct chip *chip = &survey->chips[i];
		size_t used = strlen(text);

		if (is_usable(chip))
			snprintf(text + used, size - used, "%s%s", used ? ", " : "",
				 chip->serial[0] ? chip->serial : "one with no serial number");
	}
}

static int explain_choice(const struct survey *survey, const char *serial, size_t matches,
			  char *error)
{
	char serials[200];

	list_serials(survey, serials, sizeof(serials));
	if (matches && serial)
		return transport_fail(error, OLEDRIG_E_ARGUMENT,
				      "%zu rigs have the serial number %s. Unplug all but one, or "
				      "write another number in their EEPROMs",
				      matches, serial);
	if (matches)
		return transport_fail(error, OLEDRIG_E_ARGUMENT,
				      "%zu rigs are attached (%s). Choose one with -d ftdi:SERIAL",
				      matches, serials);
	if (serial)
		return transport_fail(error, OLEDRIG_E_NO_DEVICE,
				      "no rig has the serial number %s (attached: %s). Plug it "
				      "in, " TRY_THE_SIMULATOR,
				      serial, serials[0] ? serials : "none");
	return transport_fail(error, OLEDRIG_E_NO_DEVICE,
			      "no rig found: no FT2232H or FT232H is attached (USB 0403:6010 or "
			      "0403:6014). Plug the board in, " TRY_THE_SIMULATOR);
}

static int choose(const struct survey *survey, const char *serial, struct found_chip *found,
		  char *error)
{
	const struct chip *usable = NULL, *misconfigured = NULL, *unknown = NULL;
	size_t matches = 0;

	for (size_t i = 0; i < survey->count; i++) {
		const struct chip *chip = &survey->chips[i];
		bool wanted = !serial || strcmp(serial, chip->serial) == 0;

		if (chip->usb_error && (wanted || !chip->serial[0])) {
			unknown = chip;
		} else if (wanted && chip->mode) {
			misconfigured = chip;
		} else if (wanted) {
			usable = chip;
			matches++;
		}
	}
	if (matches == 1) {
		found->usb = libusb_ref_device(usable->usb);
		found->channel = usable->kind->channel;
		describe(usable, &found->entry);
		return OLEDRIG_OK;
	}
	/* Unless a serial number says otherwise, a chip that we could not see may be the rig. */
	if (!matches && misconfigured && (serial || !unknown))
		return explain_unusable(misconfigured, error);
	if (!matches && unknown)
		return explain_unusable(unknown, error);
	return explain_choice(survey, serial, matches, error);
}

struct ftdi_context *find_new_context(char error[TRANSPORT_ERROR_SIZE])
{
	struct ftdi_context *ftdi = ftdi_new();

	if (!ftdi)
		transport_say(error, "no rig found: libusb cannot reach this machine's USB. Plug "
				     "the board in and check that /dev/bus/usb is "
				     "there, " TRY_THE_SIMULATOR);
	return ftdi;
}

int find_chip(struct ftdi_context *ftdi, const char *serial, struct found_chip *found,
	      char error[TRANSPORT_ERROR_SIZE])
{
	struct survey survey;
	int status = survey_begin(ftdi, &survey, error);

	if (status < 0)
		return status;
	status = choose(&survey, serial, found, error);
	survey_end(&survey);
	return status;
}

int transport_list_ftdi(struct oledrig_device_entry *entries, size_t capacity,
			char error[TRANSPORT_ERROR_SIZE])
{
	struct ftdi_context *ftdi = find_new_context(error);
	struct survey survey;

	if (!ftdi)
		return 0; /* no USB, as in a container, is no failure: nothing is attached */
	int status = survey_begin(ftdi, &survey, error);
	if (status == OLEDRIG_OK) {
		for (size_t i = 0; i < survey.count && i < capacity; i++)
			describe(&survey.chips[i], &entries[i]);
		status = (int)survey.count;
		survey_end(&survey);
	}
	ftdi_free(ftdi);
	return status;
}
