"""The real command and the real libftdi1, over the stand-in for libusb."""

import json
import os
import random
import subprocess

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

    def environment(self, **knobs):
        env = {f"STANDIN_{name.upper()}": value for name, value in knobs.items()}
        env["LD_PRELOAD"] = str(self.library)
        env["STANDIN_OUTPUT"] = str(self.oledrig.folder)
        env["ASAN_OPTIONS"] = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
        return env

    def __call__(self, *args, status=0, stdin=b"", **knobs):
        return self.oledrig(*args, status=status, stdin=stdin, env=self.environment(**knobs))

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


@pytest.mark.parametrize("panel, chip", [
    ("ssd1322", "RIG1"), ("ssd1306", "RIG1+ft232h"), ("ssd1322", "RIG1+full-speed")])
def test_show_reaches_the_glass(usb, panel, chip):
    usb.show(panel, devices=chip)
    assert usb.glass == as_pgm(panel, noise(panel))
    assert usb.report["violations"] == []
    assert usb.report["status_only_reads"] > 0
    assert usb.report["latency_ms"] == 2
    assert usb.report["leaks"] == [0, 0, 0]


@pytest.mark.parametrize("chip", ["RIG1", "RIG1+full-speed"])
def test_replies_longer_than_a_packet_come_back_whole(usb, chip):
    info = json.loads(usb("--json", "info", devices=chip).stdout)
    assert info["link"]["damaged_reply_bytes"] == 0
    # An odd x splits a byte at each end of every row, and those are read back.
    (usb.oledrig.folder / "bar.pgm").write_bytes(b"P5\n2 64\n255\n" + b"\xff" * 128)
    usb("-p", "ssd1322", "show", "bar.pgm", "--at", "3,0", panel="ssd1322", devices=chip)
    assert usb.glass == as_pgm("ssd1322", (bytes(3) + b"\xff\xff" + bytes(251)) * 64)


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


def test_a_transfer_spoilt_by_noise_does_not_end_the_run(usb):
    usb.show("ssd1322", errors="7")
    assert usb.report["spoilt_transfers"] > 10
    assert usb.glass == as_pgm("ssd1322", noise("ssd1322"))
    assert usb.report["violations"] == []


def test_a_killed_program_is_given_a_moment_to_let_go(usb):
    assert "ftdi:RIG1" in usb("info", devices="RIG1+dying").stdout
    assert usb.report["leaks"] == [0, 0, 0]


@pytest.mark.parametrize("knobs, words", [
    ({"devices": ""}, ["no rig found", "Plug the board in", "-d sim"]),
    ({"no_usb": "1"}, ["no rig found", "libusb", "-d sim"]),
    ({"devices": "RIG1+busy"}, ["ftdi:RIG1 is busy", "another program"]),
    ({"devices": "RIG1+denied"}, ["no permission", "/dev/bus/usb/001/002", "udev"]),
    ({"devices": "OTHER+uart,RIG1+denied"}, ["no permission"]),
    ({"devices": "RIG1+uart"}, ["UART mode", "chb_type=FIFO"]),
    ({"devices": "RIG1+uart+ft232h"}, ["UART mode", "cha_type=FIFO"]),
    ({"devices": "RIG1+no-eeprom"}, ["EEPROM is blank"]),
    ({"devices": "RIG1+mute"}, ["USB 001/002 does not answer", "another cable"]),
    ({"errors": "1"}, ["USB transfer to ftdi:RIG1 failed", "cable is bad"]),
    ({"fault": "link-flip:0.02"}, ["damages too many bytes"]),
    ({"fpga": "blank"}, ["FPGA does not answer", "make flash", "EEPROM"]),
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


def test_rigs_with_one_serial_number_are_not_chosen_among_either(usb):
    message = usb("-d", "ftdi:RIG1", "info", status=2, devices="RIG1,RIG1").stderr
    assert "2 rigs have the serial number RIG1" in message


def test_an_unknown_serial_number_lists_the_known_ones(usb):
    message = usb("-d", "ftdi:RIG9", "info", status=3, devices="RIG1,RIG2").stderr
    assert "RIG9" in message and "RIG1, RIG2" in message


def test_list_says_what_is_wrong_with_each_chip(usb):
    listing = usb("list", devices="RIG1,CONSOLE+uart+ft232h,LOCKED+denied").stdout
    for words in ["ftdi:RIG1", "FT2232H channel B", "ftdi:CONSOLE", "not set to FIFO", "no permission"]:
        assert words in listing
    assert usb.report["drivers_detached"] == 0


def test_the_eeprom_is_written_and_restored_as_the_manual_says(usb, root, tmp_path):
    """With the real ftdi_eeprom, so the mode is encoded by code that is not ours."""
    if b"__asan_init" in usb.library.read_bytes():
        pytest.skip("ftdi_eeprom cannot load a sanitized stand-in")
    chip = tmp_path / "chip.bin"
    ours = (root / "host/packaging/icebreaker-eeprom.conf").read_text().replace("CHANGEME", "ib123456")

    def ftdi_eeprom(action, configuration):
        (tmp_path / "rig.conf").write_text(configuration)
        done = subprocess.run(["ftdi_eeprom", action, "rig.conf"], cwd=tmp_path, capture_output=True,
                              env={**os.environ, **usb.environment(eeprom=str(chip))}, check=True)
        assert done.stderr == b""  # it goes on after a mistake in the file

    ftdi_eeprom("--flash-eeprom", ours.replace("chb_type=FIFO", "chb_type=UART"))
    as_shipped = chip.read_bytes()
    assert "UART mode" in usb("info", status=3, eeprom=str(chip)).stderr

    ftdi_eeprom("--read-eeprom", ours)
    (tmp_path / "icebreaker-eeprom.bin").rename(tmp_path / "original-eeprom.bin")
    ftdi_eeprom("--flash-eeprom", ours)
    image = chip.read_bytes()
    usb("info", eeprom=str(chip))
    assert image[0] == as_shipped[0] and image[2:8] == bytes.fromhex("0304 1060 0007")
    assert image[8:10] == bytes([0x80, 250])  # bus-powered, no remote wake-up, 500 mA
    assert "ib123456".encode("utf-16-le") in image

    ftdi_eeprom("--flash-eeprom", ours + 'filename="original-eeprom.bin"\nflash_raw=true\n')
    assert chip.read_bytes() == as_shipped
