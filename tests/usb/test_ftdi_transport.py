"""The real command and the real libftdi1, over the stand-in for libusb."""

import json
import os
import random

import pytest

SIZES = {"ssd1306": (128, 64, 255), "ssd1322": (256, 64, 17)}


def noise(panel, seed=1):
    width, height, step = SIZES[panel]
    levels = range(0, 256, step)
    return bytes(random.Random(seed).choices(levels, k=width * height))


def as_pgm(panel, pixels):
    return b"P5\n%d %d\n255\n" % SIZES[panel][:2] + pixels


class Usb:
    """Runs oledrig on its default device. Keywords are the stand-in's STANDIN_ variables."""

    def __init__(self, oledrig, build):
        self.oledrig = oledrig
        self.library = build / "tests/usb/libusb-standin.so"

    def __call__(self, *args, status=0, stdin=b"", **knobs):
        env = {f"STANDIN_{name.upper()}": value for name, value in knobs.items()}
        env["LD_PRELOAD"] = str(self.library)
        env["STANDIN_OUTPUT"] = str(self.oledrig.folder)
        env["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        return self.oledrig(*args, status=status, stdin=stdin, env=env)

    def show(self, panel, *args, **kwargs):
        (self.oledrig.folder / "in.pgm").write_bytes(as_pgm(panel, noise(panel)))
        return self("-p", panel, "show", "in.pgm", *args, panel=panel, **kwargs)

    @property
    def report(self):
        return json.loads((self.oledrig.folder / "report.json").read_text())

    @property
    def glass(self):
        return (self.oledrig.folder / "glass.pgm").read_bytes()


@pytest.fixture
def usb(oledrig, build):
    return Usb(oledrig, build)


@pytest.mark.parametrize("panel, chip", [("ssd1322", "RIG1"), ("ssd1306", "RIG1+ft232h")])
def test_show_reaches_the_glass(usb, panel, chip):
    usb.show(panel, devices=chip)
    assert usb.glass == as_pgm(panel, noise(panel))
    assert usb.report["violations"] == []
    assert usb.report["status_only_reads"] > 0
    assert usb.report["latency_ms"] == 2
    assert usb.report["leaks"] == [0, 0, 0]


def test_streaming_keeps_writes_in_flight_and_a_read_pending(usb):
    frames = [noise("ssd1322", seed) for seed in range(12)]
    usb("-p", "ssd1322", "play", "-", "--raw", "256x64", "--fps", "max", stdin=b"".join(frames),
        panel="ssd1322")
    assert usb.glass == as_pgm("ssd1322", frames[-1])
    assert usb.report["most_writes_in_flight"] >= 4
    assert usb.report["writes_with_no_read_pending"] == 0


def test_a_broken_limit_shows_in_the_report(usb):
    usb.show("ssd1306", "--tcycle", "200")
    assert "tcycle" in usb.report["violations"]


def test_damaged_bytes_are_resent(usb):
    usb.show("ssd1322", fault="link-flip:0.0003")
    assert usb.glass == as_pgm("ssd1322", noise("ssd1322"))


@pytest.mark.parametrize("knobs, words", [
    ({"devices": ""}, ["no rig found", "Plug the board in", "-d sim"]),
    ({"no_usb": "1"}, ["no rig found", "libusb", "-d sim"]),
    ({"devices": "RIG1+busy"}, ["ftdi:RIG1 is busy", "another program"]),
    ({"devices": "RIG1+denied"}, ["no permission", "/dev/bus/usb/001/002", "udev"]),
    ({"devices": "OTHER+uart,RIG1+denied"}, ["no permission"]),
    ({"devices": "RIG1+uart"}, ["UART mode", "chb_type=FIFO"]),
    ({"devices": "RIG1+uart+ft232h"}, ["UART mode", "cha_type=FIFO"]),
    ({"devices": "RIG1+no-eeprom"}, ["EEPROM is blank"]),
    ({"fpga": "blank"}, ["FPGA does not answer", "make flash"]),
    ({"fpga": "version2"}, ["protocol version 2", "make flash"]),
    ({"fault": "link-cut:500"}, ["ftdi:RIG1 was unplugged"]),
    ({"fault": "link-cut:6000"}, ["ftdi:RIG1 was unplugged", "known to have been sent"]),
])
def test_each_trouble_has_its_own_message(usb, knobs, words):
    message = usb.show("ssd1322", status=3, **knobs).stderr
    assert all(word in message for word in words), message
    if "no_usb" not in knobs:
        assert usb.report["leaks"] == [0, 0, 0]


def test_a_blank_fpga_is_given_up_within_seconds(usb):
    usb("info", status=3, fpga="blank")
    assert usb.report["time_ns"] < 4e9


def test_a_chip_in_uart_mode_keeps_its_serial_driver(usb):
    usb("info", status=3, devices="CONSOLE+uart")
    assert usb.report["drivers_detached"] == 0


def test_the_only_chip_in_fifo_mode_is_the_rig(usb):
    assert "ftdi:RIG1" in usb("info", devices="CONSOLE+uart,RIG1,LOCKED+denied").stdout
    assert usb.report["drivers_detached"] == 1


def test_a_serial_number_chooses_among_rigs(usb):
    usb("-d", "ftdi:RIG2", "info", devices="RIG1,RIG2,RIG3")
    assert usb.report["claimed"] == "RIG2"


def test_several_rigs_are_not_chosen_among_by_guessing(usb):
    message = usb("info", status=2, devices="RIG1,RIG2").stderr
    assert "RIG1, RIG2" in message and "-d ftdi:SERIAL" in message


def test_an_unknown_serial_number_lists_the_known_ones(usb):
    message = usb("-d", "ftdi:RIG9", "info", status=3, devices="RIG1,RIG2").stderr
    assert "RIG9" in message and "RIG1, RIG2" in message


def test_list_says_what_is_wrong_with_each_chip(usb):
    listing = usb("list", devices="RIG1,CONSOLE+uart+ft232h,LOCKED+denied").stdout
    for words in ["ftdi:RIG1", "FT2232H channel B", "ftdi:CONSOLE", "not set to FIFO", "no permission"]:
        assert words in listing
    assert usb.report["drivers_detached"] == 0
