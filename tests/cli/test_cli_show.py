"""A picture's way to the glass, and what is done at the end of a run."""

import os
import pty
import resource
import subprocess

import pytest
from PIL import Image, ImageChops, ImageOps

from cli_support import (GRAY, MONO, PANELS, assert_same, edges_ps, glass_after, load, noise, on_black,
                         peak_memory_kb)


@pytest.fixture
def picture(tmp_path):
    made = noise(128, 64, 2)
    made.save(tmp_path / "in.png")
    return made


@pytest.fixture
def lasting_rig(oledrig):
    oledrig.env["OLEDRIG_SIM_IDLE_S"] = "60"
    yield "-d", "sim:rig"
    # The simulator ends once its path has gone.
    (oledrig.folder / "rig").unlink(missing_ok=True)


@pytest.mark.parametrize("panel, bus", [(name, bus) for name in PANELS for bus in PANELS[name][3]])
def test_a_random_picture_returns_pixel_for_pixel(oledrig, panel, bus):
    picture = noise(*PANELS[panel][:3], seed=panel + bus)
    picture.save(oledrig.folder / "in.png")
    report = oledrig.json("-d", "sim", "-p", panel, "--bus", bus, "show", "in.png", "--snapshot", "out.png")
    assert (report["violations"], report["warnings"]) == ([], [])
    assert_same(load(oledrig.folder / "out.png"), picture)


@pytest.mark.parametrize("dither", ["none", "ordered", "diffusion"])
def test_no_dither_alters_a_picture_at_the_levels(oledrig, dither):
    picture = noise(256, 64, 16)
    picture.save(oledrig.folder / "in.pgm")
    oledrig(*GRAY, "show", "in.pgm", "--dither", dither, "--snapshot", "out.pgm")
    assert (oledrig.folder / "out.pgm").read_bytes() == b"P5\n256 64\n255\n" + picture.tobytes()


def test_show_names_the_device_and_the_bus_rate(oledrig, picture):
    text = oledrig(*MONO, "show", "in.png").stdout
    assert "sim (simulated)" in text and "usmp-p010" in text and "strobes/s" in text
    assert 3.0e6 < oledrig.json(*MONO, "show", "in.png")["strobes_per_s"] <= 1e9 / 300


def test_a_short_tcycle_exits_1_naming_the_value_and_the_limit(oledrig, picture):
    done = oledrig(*MONO, "show", "in.png", "--tcycle", 200, status=1)
    assert "violation: tcycle" in done.stderr and "200 ns, minimum 300 ns" in done.stderr
    report = oledrig.json(*MONO, "show", "in.png", "--tcycle", 200, "--waive", "short-tcycle", status=1)
    cycle = next(v for v in report["violations"] if v["symbol"] == "tcycle")
    assert (cycle["measured_ns"], cycle["limit_ns"]) == (200, 300) and cycle["time_ns"] > 0
    assert report["warnings"] == []


def test_a_warning_fails_only_under_strict_and_unwaived(oledrig):
    assert [w["symbol"] for w in oledrig.json(*MONO, "info", "--tcycle", 200)["warnings"]] == ["short-tcycle"]
    oledrig(*MONO, "info", "--tcycle", 200, "--strict", status=1)
    oledrig(*MONO, "info", "--tcycle", 200, "--strict", "--waive", "short-tcycle")
    oledrig(*MONO, "info", "--tcycle", 300, "--strict")


@pytest.mark.parametrize("words", [["show", "cut.png"], ["show", "gone.png"], ["show", "in.png", "-p", "x"],
                                   ["show", "in.png", "--fault", "stuck0:d9"],
                                   ["show", "in.png", "--tcycle", 50]])
def test_a_refused_run_keeps_older_output(oledrig, picture, words):
    (oledrig.folder / "cut.png").write_bytes((oledrig.folder / "in.png").read_bytes()[:-20])
    outputs = {"--snapshot": "out.png", "--vcd": "out.vcd", "--record": "out.trace"}
    for name in outputs.values():
        (oledrig.folder / name).write_text("precious")
    oledrig(*MONO, *words, *[word for pair in outputs.items() for word in pair], status=2)
    assert [(oledrig.folder / name).read_text() for name in outputs.values()] == ["precious"] * 3
    assert len(os.listdir(oledrig.folder)) == 5


def test_a_snapshot_that_cannot_be_finished_keeps_the_older_one(oledrig, picture):
    (oledrig.folder / "out.pgm").write_text("precious")
    run = oledrig.start(*MONO, "show", "in.png", "--snapshot", "out.pgm", stderr=subprocess.PIPE,
                        stdout=subprocess.DEVNULL,
                        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000)))
    assert b"out.pgm" in run.communicate()[1] and run.returncode == 2
    assert (oledrig.folder / "out.pgm").read_text() == "precious"
    assert sorted(os.listdir(oledrig.folder)) == ["in.png", "out.pgm"]


def test_a_snapshot_through_a_link_replaces_its_target(oledrig, picture):
    (oledrig.folder / "target.png").write_text("old")
    (oledrig.folder / "glass.png").symlink_to("target.png")
    glass_after(oledrig, *MONO, "show", "in.png")
    assert_same(load(oledrig.folder / "target.png"), picture)


def test_hold_powers_down_after_that_long_and_after_the_snapshot(oledrig, picture):
    def power_down_ps(*hold):
        assert_same(glass_after(oledrig, *MONO, "show", "in.png", "--vcd", "pins.vcd", *hold), picture)
        return edges_ps(oledrig.folder / "pins.vcd", "vdd_en", 0)

    assert power_down_ps() == []
    held_ps = power_down_ps("--hold", "1m30s")[0] - power_down_ps("--hold", 0)[0]
    assert held_ps == pytest.approx(90e12, rel=0.01)


def test_a_rig_that_stays_takes_blits_survives_bad_input_and_goes_off(oledrig, lasting_rig):
    rig = (*lasting_rig, "-p", "ssd1322")
    expected, patch = noise(256, 64, 16), noise(9, 5, 16, seed=2)
    expected.save(oledrig.folder / "in.png")
    patch.save(oledrig.folder / "patch.png")
    oledrig(*rig, "show", "in.png")
    oledrig(*rig, "show", "missing.png", "--hold", 0, status=2)
    for at in (13, 7), (-2, 61):
        oledrig(*rig, "show", "patch.png", "--at", "%d,%d" % at)
        expected.paste(patch, at)
    assert_same(glass_after(oledrig, *rig, "info"), expected)
    report = oledrig.json(*lasting_rig, "off")
    assert report["was_on"] and report["violations"] == []
    assert not oledrig.json(*lasting_rig, "off")["was_on"]


@pytest.mark.parametrize("panel, bus", [("usmp-p010", "i2c"), ("ohem25664", "spi3"), ("weo025664a", "spi4")])
def test_a_serial_bus_blits_on_whole_cells_and_refuses_the_rest(oledrig, lasting_rig, panel, bus):
    rig = (*lasting_rig, "-p", panel, "--bus", bus)
    expected, patch = noise(*PANELS[panel][:3]), noise(12, 16, 2, seed=2)
    expected.save(oledrig.folder / "in.png")
    patch.save(oledrig.folder / "patch.png")
    oledrig(*rig, "show", "in.png")
    assert "cannot read" in oledrig(*rig, "show", "patch.png", "--at", "13,7", status=2).stderr
    expected.paste(patch, (100, 40))
    assert_same(glass_after(oledrig, *rig, "show", "patch.png", "--at", "100,40"), expected)

    # The size of a text is not the user's to choose, so its box is made to fit.
    for line in "i", "il":
        changed = ImageChops.difference(glass_after(oledrig, *rig, "text", line, "--at", "4,8"), expected)
        left, top, right, bottom = changed.getbbox()
        assert 4 <= left < right <= 16 and 8 <= top < bottom <= 24


def test_the_contrast_lasts_while_the_panel_is_lit(oledrig, picture, lasting_rig):
    def last_contrast(*options):
        oledrig(*lasting_rig, "-p", "ssd1306", "show", "in.png", "--record", "out.trace", *options)
        lines = (oledrig.folder / "out.trace").read_text().splitlines()
        commands = [byte for line in lines if line.startswith("C ") for byte in line.split()[1:]]
        return [value for opcode, value in zip(commands, commands[1:]) if opcode == "81"][-1]

    runs = [["--contrast", 0], [], ["--contrast", "default"], ["--contrast", 255], ["--hold", 0], []]
    assert [last_contrast(*options) for options in runs] == ["00", "00", "66", "ff", "ff", "66"]


def test_a_device_in_capitals_takes_the_simulators_options(oledrig):
    oledrig("-d", "SIM", "-p", "ssd1306", "--bus", "i2c", "text", "x", "--fault", "absent", status=1)


def test_expect_exits_1_and_draws_the_difference(oledrig, picture):
    assert oledrig.json(*MONO, "show", "in.png", "--expect", "in.png")["expect"]["matches"]
    assert os.listdir(oledrig.folder) == ["in.png"]
    lit = picture.getpixel((100, 3))
    picture.putpixel((100, 3), 255 - lit)
    picture.save(oledrig.folder / "golden.png")
    report = oledrig.json(*MONO, "show", "in.png", "--expect", "golden.png", status=1)
    assert report["expect"]["different_pixels"] == 1 and "100,3" in report["error"]
    difference = load(oledrig.folder / report["expect"]["diff"]).resize((128, 64), Image.NEAREST)
    assert difference.getpixel((100, 3)) == ((0, 255, 0) if lit else (255, 0, 0))
    assert sum(red != green for red, green, _ in difference.getdata()) == 1


def test_zoom_enlarges_and_tints(oledrig, picture):
    glass = glass_after(oledrig, *GRAY, "show", "in.png", "--zoom", 3)
    assert glass.size == (768, 192)
    assert_same(glass.getchannel("R").resize((256, 64), Image.NEAREST), on_black(picture, (64, 0)))
    assert glass.getchannel("B").getextrema()[1] < 128


def test_preview_draws_two_pixels_to_a_character(oledrig, picture):
    rows = oledrig(*MONO, "show", "in.png", "--preview").stdout.splitlines()[-32:]
    drawn = bytes(255 * (cell in lit) for row in rows for lit in ("▀█", "▄█") for cell in row)
    assert drawn == picture.tobytes()
    assert oledrig.json(*MONO, "show", "in.png", "--preview")["exit_status"] == 0


def test_a_terminal_gets_colour_and_progress(oledrig, picture):
    ours, theirs = pty.openpty()
    oledrig.env.update(TERM="xterm", NO_COLOR="")
    run = oledrig.start(*MONO, "show", "in.png", "--preview", "--hold", 1, stdout=theirs, stderr=theirs)
    os.close(theirs)
    output = b""
    with open(ours, "rb", buffering=0) as terminal, pytest.raises(OSError):
        while True:
            output += terminal.read(65536)
    assert run.wait() == 0
    assert output.count(b"\033[38;2;") == 64 * 16 and b"holding" in output


@pytest.mark.parametrize("options, expect", [
    ([], lambda p: on_black(p.resize((128, 64), Image.NEAREST), (64, 0))),
    (["--fill"], lambda p: on_black(p.resize((256, 128), Image.NEAREST), (0, -32))),
    (["--stretch", "--invert"], lambda p: ImageOps.invert(p.resize((256, 64), Image.NEAREST))),
    (["--no-scale", "--rotate", 270], lambda p: on_black(p.transpose(Image.ROTATE_90), (120, 16))),
    (["--at", "5,3", "--rotate", 90], lambda p: on_black(p.transpose(Image.ROTATE_270), (5, 3))),
    (["--at", "-5,50", "--rotate", 270], lambda p: on_black(p.transpose(Image.ROTATE_90), (-5, 50))),
    (["--at", "230,-3", "--size", "64x32", "--rotate", 180],
     lambda p: on_black(p.resize((64, 32), Image.NEAREST).rotate(180), (230, -3))),
    (["--at", "7,1", "--size", "64x40"], lambda p: on_black(p.resize((64, 32), Image.NEAREST), (7, 5))),
])
def test_placement(oledrig, options, expect):
    picture = noise(32, 16, 16)
    picture.save(oledrig.folder / "in.png")
    assert_same(glass_after(oledrig, *GRAY, "show", "in.png", *options), expect(picture))


def test_contrast_takes_a_number_or_a_preset(oledrig, picture):
    name, value = list(oledrig.json("panels", "usmp-p010")["panels"][0]["contrast_presets"].items())[-1]
    for given, byte in (name.upper(), value), ("0xa7", 0xa7):
        oledrig(*MONO, "show", "in.png", "--contrast", given, "--record", "out.trace")
        assert f"81 {byte:02x}" in (oledrig.folder / "out.trace").read_text()


@pytest.mark.parametrize("name, mode, size, saving, showing", [
    ("in.jpg", "RGB", (4000, 3000), {}, []),
    ("in.jpg", "RGB", (4000, 3000), {"progressive": True, "subsampling": 0}, []),
    ("in.png", "1", (8192, 8192), {"compress_level": 1}, []),
    ("in.png", "1", (16384, 4096), {"compress_level": 1}, ["--at", "-9,-9", "--rotate", 90]),
    ("in.gif", "1", (8192, 6400), {"optimize": False}, ["--fill"]),
    ("in.pgm", "L", (1, 1), {}, ["--at", "0,0", "--size", "8192x8192"]),
])
def test_a_large_picture_stays_under_50_mb(oledrig, name, mode, size, saving, showing):
    Image.new(mode, size, "white").save(oledrig.folder / name, **saving)
    assert peak_memory_kb(oledrig, *GRAY, "show", name, "--snapshot", "out.png", *showing) < 50_000
    assert load(oledrig.folder / "out.png").getpixel((128, 32)) == 255
