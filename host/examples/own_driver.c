/*
 * Hooks an existing driver up to the rig. Most have three functions to port: one for commands, one
 * for data and one for delays. Usage: own_driver [DEVICE]
 */
#include <stdio.h>
#include <stdlib.h>

#include <oledrig.h>

static struct oledrig *rig;

static void check(int status)
{
	if (status < 0) {
		puts(oledrig_last_error());
		exit(1);
	}
}

/* ---- The port ---- */

static void oled_command(uint8_t byte)
{
	check(oledrig_write_command(rig, &byte, 1));
}

static void oled_data(const uint8_t *bytes, size_t length)
{
	check(oledrig_write_data(rig, bytes, length));
}

/* The FPGA does the waiting, so the delay falls between the right two bytes. */
static void oled_delay_ms(unsigned milliseconds)
{
	check(oledrig_wait_us(rig, (uint64_t)milliseconds * 1000));
}

/* ---- The driver, as it might run on a microcontroller ---- */

static void ssd1306_show_stripes(void)
{
	static const uint8_t setup[] = {0xae, 0x8d, 0x14, 0xa1, 0xc8, 0xda, 0x12, 0x20, 0x02};
	uint8_t line[128];

	for (size_t i = 0; i < sizeof setup; i++)
		oled_command(setup[i]);
	for (size_t x = 0; x < sizeof line; x++)
		line[x] = (uint8_t)(1 << x % 8);
	for (uint8_t page = 0; page < 8; page++) {
		oled_command(0xb0 | page);
		oled_command(0x00);
		oled_command(0x10);
		oled_data(line, sizeof line);
	}
	oled_command(0xaf);
	oled_delay_ms(100);
}

int main(int argc, char **argv)
{
	struct oledrig_profile *profile;
	struct oledrig_finding findings[8];

	check(oledrig_profile_load("ssd1306", &profile));
	check(oledrig_open(argc > 1 ? argv[1] : NULL, profile, NULL, &rig));
	oledrig_profile_free(profile);
	check(oledrig_power_up(rig, OLEDRIG_POWER_BARE));

	ssd1306_show_stripes();

	/* Only the simulator has an opinion of the driver. */
	int count = oledrig_sim_findings(rig, findings, 8);
	if (count != OLEDRIG_E_UNSUPPORTED)
		check(count);
	for (int i = 0; i < count && i < 8; i++)
		printf("%s: %s\n", findings[i].symbol, findings[i].message);
	check(oledrig_close(rig));
	return count > 0;
}
