import json
import os
import signal
import subprocess

import pytest
from PIL import Image

from records_support import (MONO, PANELS, assert_powered_down_in_order, pin_events, records, results, steps,
                             wait_until, with_room_for)

ENDLESS = ("soak", "1000h", "--interval", "10m", "--log", "log")


def stop_after(oledrig, count, how, *args):
    """Signals a soak once its log has `count` steps. Gives its exit status and output."""
    process = oledrig.start(*args, stdout=subprocess.PIPE, text=True)
    try:
        wait_until(lambda: len(steps(oledrig.folder / "log")) >= count, process)
    finally:
        process.send_signal(how)
    output = process.communicate()[0]
    return process.returncode, output


def cut_log(path, lines, spare_bytes=0):
    kept = path.read_bytes().splitlines(keepends=True)
    path.write_bytes(b"".join(kept[:lines]) + kept[lines][:spare_bytes])


@pytest.mark.parametrize("panel", PANELS)
def test_a_sound_module_passes_and_shows_the_pattern(oledrig, tmp_path, panel):
    report = oledrig.json("-d", "sim", "-p", panel, "soak", "2m", "--pattern", "checkerboard",
                          "--snapshot", "glass.png")
    glass = Image.open(tmp_path / "glass.png")
    width, height = glass.size
    assert (report["verdict"], report["violations"], report["warnings"]) == ("pass", [], [])
    assert report["soak"]["soaked_us"] >= 120e6
    assert report["soak"]["bytes_checked"] == 2 * (1024 if width == 128 else 8192)
    assert list(glass.getdata()) == [255 * ((x + y) % 2) for y in range(height) for x in range(width)]


def test_each_picture_and_its_inverse_get_the_same_time(oledrig, tmp_path):
    oledrig(*MONO, "soak", "5m", "--log", "log")
    shown, before = {}, 0
    for step in steps(tmp_path / "log"):
        shown[step["pattern"]] = shown.get(step["pattern"], 0) + step["soaked_us"] - before
        before = step["soaked_us"]
    assert list(shown) == ["all-on", "all-off", "checkerboard", "checkerboard-inverse"]
    assert all(abs(time_us - 75e6) < 1e4 for time_us in shown.values())


def test_every_step_sends_the_settings_and_the_contrast_again(oledrig, tmp_path):
    oledrig(*MONO, "soak", "3m", "--pattern", "all-on", "--contrast", "0x17", "--vcd", "pins.vcd")
    for minute in range(3):
        sent = bytes(byte for ps, kind, byte in pin_events(tmp_path / "pins.vcd")
                     if kind == "command" and ps // (60 * 10**12) == minute)
        assert b"\xda\x12" in sent and b"\x81\x17" in sent and b"\xaf" in sent


def test_a_bad_cell_fails_the_soak_and_is_named(oledrig):
    report = oledrig.json(*MONO, "soak", "4m", "--fault", "ram-stuck0:37,2,3", status=1)
    first = report["soak"]["first_error"]["first"]
    assert report["verdict"] == "fail" and report["soak"]["bad_read_backs"] == 2
    assert (first["column"], first["row"], first["bits_low"]) == (37, 2, 0x08)


@pytest.mark.parametrize("bus, fault, suspects", [
    ("8080", "swap:d1,d6", ["d1", "d6"]), ("6800", "stuck0:d3", ["d3"]), ("8080", "slow:tcycle=400", []),
    ("spi4", "short:d0,dc", ["d0", "dc"]), ("i2c", "absent", ["d0", "d1", "d2", "cs", "dc", "res"])])
def test_a_miswired_module_is_neither_lit_nor_logged(oledrig, tmp_path, bus, fault, suspects):
    report = oledrig.json(*MONO, "--bus", bus, "--fault", fault, "soak", "1h", "--log", "log",
                          "--vcd", "pins.vcd", status=1)
    assert (report["verdict"], report["suspects"], report["safe_to_unplug"]) == ("fail", suspects, True)
    assert "vcc_en" not in [kind for _, kind, _ in pin_events(tmp_path / "pins.vcd")]
    assert not (tmp_path / "log").exists()


def test_a_badly_seated_module_does_not_spoil_a_resumed_soak(oledrig, tmp_path):
    command = (*MONO, "soak", "4m", "--log", "log")
    oledrig(*command)
    cut_log(tmp_path / "log", 4)
    before = (tmp_path / "log").read_bytes()
    oledrig(*command, "--resume", "--fault", "open:d2", status=1)
    assert (tmp_path / "log").read_bytes() == before
    assert oledrig(*command, "--resume").stdout.endswith("PASS (simulated)\nThe module is safe to unplug.\n")


def test_the_soak_runs_at_the_working_cycle_after_its_slow_wiring_checks(oledrig, tmp_path):
    oledrig(*MONO, "soak", "2m", "--pattern", "all-on", "--vcd", "pins.vcd")
    times = [ps for ps, kind, _ in pin_events(tmp_path / "pins.vcd") if kind == "command" and ps > 10**12]
    assert min(later - earlier for earlier, later in zip(times, times[1:])) == 300_000


@pytest.mark.parametrize("bus", ["spi4", "spi3", "i2c"])
def test_a_bus_that_cannot_read_is_no_pass(oledrig, bus):
    report = oledrig.json(*MONO, "--bus", bus, "soak", "1m", "--pattern", "all-on")
    assert report["verdict"] == "not-verified" and report["violations"] == []
    assert (results(report)["duration"], results(report)["read-back"]) == ("pass", "not-checked")


def test_strict_fails_a_soak_that_cannot_read(oledrig):
    oledrig(*MONO, "--bus", "spi4", "soak", "1s", "--strict", status=1)


def test_6800_reads_back(oledrig):
    assert oledrig.json(*MONO, "--bus", "6800", "soak", "1m")["verdict"] == "pass"


def test_a_soak_killed_again_and_again_loses_no_step(oledrig, tmp_path):
    log, command = tmp_path / "log", (*MONO, "soak", "40m", "--interval", "1m", "--log", "log")
    kept = []
    for run in range(4):
        stop_after(oledrig, len(kept) + 1, signal.SIGKILL, *command, *["--resume"] * (run > 0))
        assert steps(log)[:len(kept)] == kept
        kept = steps(log)
    report = oledrig.json(*MONO, "soak", "--log", "log", "--resume")
    assert [step["step"] for step in steps(log)] == list(range(40))
    assert report["verdict"] == "pass" and report["soak"]["read_backs"] == 40
    assert 2400e6 <= report["soak"]["soaked_us"] < 2401e6


def test_a_torn_record_is_soaked_again_and_earlier_errors_count(oledrig, tmp_path):
    oledrig(*MONO, "soak", "4m", "--log", "log", "--serial", "A7", "--fault", "ram-stuck0:37,2,3", status=1)
    cut_log(tmp_path / "log", 3, spare_bytes=30)
    report = oledrig.json(*MONO, "soak", "--log", "log", "--resume", status=1)
    assert [warning["symbol"] for warning in report["warnings"]] == ["torn-record"]
    assert (report["serial"], report["soak"]["runs"], report["soak"]["bad_read_backs"]) == ("A7", 2, 1)
    assert [step["step"] for step in steps(tmp_path / "log")] == [0, 1, 2, 3]


def test_a_broken_rule_in_an_earlier_run_counts(oledrig, tmp_path):
    command = (*MONO, "--tcycle", "280", "soak", "1s", "--log", "log")
    oledrig(*command, status=1)
    before = (tmp_path / "log").read_bytes()
    assert results(oledrig.json(*command, "--resume", status=1))["run"] == "fail"
    assert (tmp_path / "log").read_bytes() == before


@pytest.mark.parametrize("change, named", [
    (["2m"], "duration_us"), (["--pattern", "all-on"], "pattern"), (["--interval", "5s"], "interval_us"),
    (["--contrast", "1"], "contrast"), (["--serial", "B"], "serial"), (["--bus", "6800"], "bus"),
    (["--tcycle", "500"], "tcycle_ns"), (["-p", "ssd1309"], "panel")])
def test_resuming_with_other_parameters_is_refused(oledrig, tmp_path, root, change, named):
    sample = b"".join((root / "tests/records/samples/v1.soak").read_bytes().splitlines(True)[:3])
    (tmp_path / "log").write_bytes(sample)
    panel = () if "-p" in change else ("-p", "ssd1306")
    done = oledrig("-d", "sim", *panel, "soak", "--log", "log", "--resume", *change, status=2)
    assert f"its {named} is" in done.stderr
    assert (tmp_path / "log").read_bytes() == sample


def test_a_log_whose_cycle_was_shared_out_otherwise_is_resumed(oledrig, tmp_path, root):
    sample = b"".join((root / "tests/records/samples/v1.soak").read_bytes().splitlines(True)[:2])
    (tmp_path / "log").write_bytes(sample.replace(b'"write_pulse":9', b'"write_pulse":99'))
    assert oledrig.json(*MONO, "soak", "--log", "log", "--resume")["soak"]["runs"] == 2


@pytest.mark.parametrize("extra", [[], ["--resume"], ["--resume", "--csv", "log"], ["--vcd", "./log"]])
def test_an_existing_file_is_never_clobbered(oledrig, tmp_path, extra):
    (tmp_path / "log").write_text("my notes")
    oledrig(*MONO, "soak", "1s", "--log", "log", *extra, status=2)
    assert (tmp_path / "log").read_text() == "my notes"


def test_a_refused_soak_leaves_no_log(oledrig, tmp_path):
    oledrig(*MONO, "soak", "1s", "--log", "log", "--fault", "nonsense", status=2)
    assert not (tmp_path / "log").exists()


@pytest.mark.parametrize("args", [[], ["0"], ["soon"], ["1s", "--interval", "0"], ["--resume"],
                                  ["1s", "--resume", "--log", "missing"]])
def test_bad_usage_is_refused(oledrig, args):
    assert oledrig(*MONO, "soak", *args, status=2).stdout == ""


def test_a_second_writer_is_locked_out(oledrig, tmp_path):
    first = oledrig.start(*MONO, *ENDLESS, stdout=subprocess.DEVNULL)
    try:
        wait_until(lambda: steps(tmp_path / "log"), first)
        assert "another oledrig is writing" in oledrig(*MONO, *ENDLESS, "--resume", status=2).stderr
    finally:
        first.kill()
        first.wait()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_powers_down_in_order_and_is_no_pass(oledrig, tmp_path, how):
    status, output = stop_after(oledrig, 1, how, *MONO, *ENDLESS, "--vcd", "pins.vcd")
    assert status == -how and "INCOMPLETE" in output and "--resume" in output
    assert records(tmp_path / "log")[-1]["interrupted"]
    assert_powered_down_in_order(tmp_path / "pins.vcd", "usmp-p010")


@pytest.mark.parametrize("panel", PANELS)
def test_the_fpga_powers_down_in_order_when_the_host_is_killed(oledrig, tmp_path, panel):
    rig = ("-d", "sim:rig", "-p", panel)
    try:
        stop_after(oledrig, 1, signal.SIGKILL, *rig, *ENDLESS, "--vcd", "pins.vcd")
        found = oledrig.json(*rig, "info")
    finally:
        (tmp_path / "rig").unlink(missing_ok=True)
    assert found["power"]["watchdog_expired"] and found["violations"] == []
    assert not found["power"]["vdd"] and not found["power"]["vcc"]
    assert_powered_down_in_order(tmp_path / "pins.vcd", panel)


def test_a_disk_that_fills_stops_the_soak_and_keeps_its_records(oledrig, tmp_path):
    command = (*MONO, "soak", "8m", "--log", "log")
    report = with_room_for(1100, oledrig, *command)
    assert (report["verdict"], report["exit_status"]) == ("error", 2)
    assert 0 < len(steps(tmp_path / "log")) < 8 and (tmp_path / "log").read_text().endswith("}\n")
    assert oledrig.json(*command, "--resume")["soak"]["read_backs"] == 8


def test_a_disk_that_is_full_from_the_start_is_an_error(oledrig):
    report = oledrig.json(*MONO, "soak", "1s", "--log", "/dev/full", status=2)
    assert report["verdict"] == "error" and "No space left" in report["error"]


def test_an_unplugged_rig_is_an_error(oledrig):
    report = oledrig.json(*MONO, "soak", "1h", "--fault", "link-cut:40000", status=3)
    assert (report["verdict"], report["safe_to_unplug"]) == ("error", False)
    assert 0 < report["soak"]["steps_done"] < report["soak"]["steps"]


def test_a_soak_runs_over_libftdi(oledrig, build, tmp_path):
    """Its one step outlasts the watchdog, which the real transport must therefore feed."""
    report = oledrig.json("-p", "ssd1306", "soak", "20s", "--pattern", "all-on", "--log", "log", env={
        "LD_PRELOAD": str(build / "tests/usb/libusb-standin.so"), "STANDIN_PANEL": "ssd1306",
        "STANDIN_OUTPUT": str(tmp_path),
        "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"})
    board = json.loads((tmp_path / "report.json").read_text())
    assert (report["verdict"], report["device"], board["violations"]) == ("pass", "ftdi:RIG1", [])
    assert 20e6 <= steps(tmp_path / "log")[0]["soaked_us"] < 20.1e6 < board["time_ns"] / 1000
