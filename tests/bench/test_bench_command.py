"""`oledrig bench` as its users run it. Every rate here is in simulated time."""

import csv
import json
import os
import signal
import subprocess
import time

import pytest

MONO = ("-d", "sim", "-p", "ssd1306", "bench")
BRIEF = ("--duration", "1ms")


def rows(report, test):
    return [row for row in report["results"] if row["test"] == test]


def payloads(report):
    return {row["bus"]: row["payload"] for row in report["buses"]}


def test_a_plain_run_measures_every_part_and_every_bus(oledrig):
    text = oledrig("-d", "sim", "-p", "ssd1322", "bench", "--strict", "--report", "all.json",
                   "--csv", "all.csv").stdout
    report = json.loads((oledrig.folder / "all.json").read_text())
    assert (report["verdict"], report["violations"], report["warnings"]) == ("partly-verified", [], [])
    assert payloads(report) == {"8080": "verified", "6800": "verified", "spi4": "not read back",
                                "spi3": "not read back"}
    assert rows(report, "read-to-host")[0]["of_limit"] >= 0.99
    assert rows(report, "frame")[0]["operations_per_s"] >= 404
    assert 0 < rows(report, "frame-read")[0]["starved"] < 0.2
    assert [row["size"] for row in rows(report, "blit")] == [8, 32]

    paced, = rows(report, "paced")
    assert paced["operations_per_s"] == pytest.approx(60, rel=0.001) and paced["late_frames"] == 0
    assert paced["strobing"] == pytest.approx(8192 * 300e-9 * 60, rel=0.01)
    assert paced["strobing"] + paced["waiting"] == pytest.approx(1, abs=0.001)

    # A small burst pays for two ranges and the write command.
    bursts = {row["size"]: row["payload_bytes_per_s"] for row in rows(report, "burst")}
    assert list(bursts) == [2 ** n for n in range(1, 11)]
    assert list(bursts.values()) == sorted(bursts.values())
    assert bursts[2] == pytest.approx(2 / 9 / 300e-9, rel=0.005)

    assert len(rows(report, "tcycle")) == 6
    for row in rows(report, "tcycle"):
        assert row["strobes_per_s"] == pytest.approx(1e9 / row["tcycle_ns"], rel=0.001)

    latency, = rows(report, "latency")
    assert 125 <= latency["min_us"] <= latency["mean_us"] <= latency["max_us"] <= 1000

    with open(oledrig.folder / "all.csv", newline="") as file:
        lines = list(csv.DictReader(file))
    assert len(lines) == len(report["results"])
    for line, row in zip(lines, report["results"]):
        assert (line["test"], line["bus"], line["simulated"]) == (row["test"], row["bus"], "true")
        assert float(line["payload_bytes_per_s"]) == pytest.approx(row["payload_bytes_per_s"])
        if row["test"] != "latency":
            assert f" {row['strobes_per_s'] or row['payload_bytes_per_s']:.0f} " in text


@pytest.mark.parametrize("bus", ["6800", "spi4", "spi3", "i2c"])
def test_every_part_runs_on_each_bus(oledrig, bus):
    report = oledrig.json(*MONO, *BRIEF, "--bus", bus, "--strict")
    assert {"write", "burst", "tcycle", "frame", "blit", "latency", "link-in"} <= {
        row["test"] for row in report["results"]}
    on_the_bus = {row["verified"] for row in report["results"] if row["strobes"]}
    assert (on_the_bus, report["verdict"]) == (
        ({"all", "final"}, "verified") if bus == "6800" else ({"count"}, "partly-verified"))
    assert [name for name, state in payloads(report).items() if state != "not measured"] == [bus]


def test_a_slow_link_shows_as_a_starved_bus(oledrig):
    report = oledrig.json(*MONO, "--bus", "8080", "--link-rate", "2M", "--only", "write,link")
    write = rows(report, "write")[0]
    assert write["strobes_per_s"] == pytest.approx(2e6, rel=0.08)
    assert write["starved"] == pytest.approx(1 - write["of_limit"], abs=0.001)
    for test, rate in [("link-out", 2e6), ("link-in", 2e6), ("link-echo", 1e6)]:
        assert 0.88 * rate < rows(report, test)[0]["payload_bytes_per_s"] < rate


def test_a_longer_tcycle_is_still_judged_by_the_datasheets(oledrig):
    report = oledrig.json(*MONO, *BRIEF, "--tcycle", 600, "--only", "write", "--only", "TCYCLE")
    assert rows(report, "write")[0]["of_limit"] == pytest.approx(0.5, rel=0.002)
    assert min(row["tcycle_ns"] for row in rows(report, "tcycle")) == 600


def test_a_rate_that_breaks_the_datasheet_fails(oledrig):
    report = oledrig.json(*MONO, *BRIEF, "--tcycle", 250, "--only", "write", status=1)
    assert report["verdict"] == "fail" and "tcycle" in [x["symbol"] for x in report["violations"]]


@pytest.mark.parametrize("fault", ["stuck0:d3", "stuck1:wr", "absent", "flip:1e-3", "slow:tcycle=450"])
def test_a_wrong_payload_exits_1_with_no_rate(oledrig, fault):
    report = oledrig.json(*MONO, "--fault", fault, status=1)
    assert (report["verdict"], payloads(report)["8080"]) == ("fail", "failed")
    assert [(row["verified"], row["strobes_per_s"]) for row in report["results"]] == [("failed", None)]
    assert "came back wrong" in report["checks"][0]["detail"]


def test_an_empty_socket_on_spi_is_not_called_verified(oledrig):
    report = oledrig.json(*MONO, *BRIEF, "--bus", "spi4", "--fault", "absent", "--only", "write")
    assert (report["verdict"], [x["result"] for x in report["checks"]]) == ("not-verified", ["not-checked"])


def test_an_empty_socket_on_i2c_gives_no_rate(oledrig):
    report = oledrig.json(*MONO, "--bus", "i2c", "--fault", "absent", status=1)
    assert report["results"] == [] and "acknowledge" in report["error"]


def test_resent_packets_are_told_of_and_a_damaged_reply_is_no_pass(oledrig):
    report = oledrig.json(*MONO, "--fault", "link-flip:2e-4", "--only", "write")
    assert report["verdict"] == "verified" and any("sent again" in note for note in report["notes"])
    assert sum(row["packets_resent"] for row in report["results"]) > 0
    report = oledrig.json(*MONO, *BRIEF, "--fault", "link-flip:3e-4", "--only", "link", status=3)
    assert (report["verdict"], report["checks"]) == ("error", [])


def test_a_board_gives_the_simulators_rate_on_its_one_bus(oledrig, build):
    board = {"LD_PRELOAD": str(build / "tests/usb/libusb-standin.so"), "STANDIN_PANEL": "ssd1306",
             "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
    report = oledrig.json("-p", "ssd1306", "bench", "--duration", "2ms", env=board)
    assert (report["simulated"], report["verdict"]) == (False, "verified")
    assert set(payloads(report).values()) == {"verified", "not measured"}
    assert all(row["limit_per_s"] for row in report["buses"]) and "strapped" in report["notes"][0]
    assert rows(report, "write")[0]["of_limit"] >= 0.99


def test_an_interrupted_run_is_incomplete_and_powers_down(oledrig):
    child = oledrig.start(*MONO, "--json", "--duration", "60s", "--vcd", "pins.vcd", stdout=subprocess.PIPE)
    while child.poll() is None and not any(x.stat().st_size > 100_000 for x in oledrig.folder.iterdir()):
        time.sleep(0.01)
    child.send_signal(signal.SIGINT)
    report = json.loads(child.communicate()[0])
    assert (child.returncode, report["verdict"], report["results"]) == (-signal.SIGINT, "incomplete", [])
    lines = (oledrig.folder / "pins.vcd").read_text().splitlines()
    vdd = next(line.split()[3] for line in lines if " vdd_en " in line)
    assert [line[0] for line in lines if line[1:] == vdd][-2:] == ["1", "0"]


@pytest.mark.parametrize("arguments, cause", [
    ("--only speed", "'speed'"), ("--only write,", "--only takes"), ("--duration 1us", "1ms to 60s"),
    ("--duration 2h", "1ms to 60s"), ("--bus spi4 --only read", "cannot read"),
    ("--csv missing/out.csv", "missing")])
def test_a_bad_request_is_refused_before_any_work(oledrig, arguments, cause):
    done = oledrig(*MONO, *arguments.split(), status=2)
    assert cause in done.stderr and done.stdout == ""
