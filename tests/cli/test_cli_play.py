"""Streams: their rate at the pins, their pacing, their formats, and how they end."""

import gzip
import json
import shutil
import signal
import subprocess

import pytest
from PIL import Image

from cli_support import (GRAY, MONO, PANELS, assert_same, edges_ps, glass_after, load, noise, on_black,
                         peak_memory_kb, with_a_board, write_gif)

# The most strobes per frame, over frames 2 to 24, that each clip may cost.
STROBE_BUDGETS = {
    "usmp-p010": {"noise": 1030, "sprites": 153, "dashboard": 159, "scope": 251},
    "prog1206w": {"noise": 1030, "sprites": 153, "dashboard": 159, "scope": 251},
    "ohem25664": {"noise": 8199, "sprites": 508, "dashboard": 428, "scope": 1121},
    "weo025664a": {"noise": 8198, "sprites": 402, "dashboard": 395, "scope": 949},
}


def play_clip(oledrig, root, panel, clip, *options):
    """Checks that the last frame is exact."""
    width, height = PANELS[panel][:2]
    frames = gzip.decompress((root / f"tests/data/clips/{clip}-{width}x{height}.gray.gz").read_bytes())
    report = oledrig.json("-d", "sim", "-p", panel, "play", "-", "--raw", f"{width}x{height}", "--fps", "max",
                          "--snapshot", "out.png", *options, stdin=frames)
    assert (report["frames"], report["violations"], report["warnings"]) == (24, [], [])
    last = Image.frombytes("L", (width, height), frames[-width * height:])
    assert_same(load(oledrig.folder / "out.png"), last)
    return report


@pytest.mark.parametrize("panel, link", [("usmp-p010", []), ("prog1206w", ["--link-rate", "5M"]),
                                         ("weo025664a", []), ("ohem25664", ["--link-rate", "5M"])])
def test_noise_holds_the_bus_limit_at_the_pins(oledrig, root, panel, link):
    report = play_clip(oledrig, root, panel, "noise", "--vcd", "pins.vcd", *link)
    strobes = edges_ps(oledrig.folder / "pins.vcd", "wr_n", 1)
    assert min(later - earlier for earlier, later in zip(strobes, strobes[1:])) >= 300_000

    budget = STROBE_BUDGETS[panel]["noise"]
    assert report["bytes_per_update"] <= budget
    stream = strobes[-round(23 * report["bytes_per_update"]) - 1:]
    seconds = (stream[-1] - stream[0]) / 1e12
    assert (len(stream) - 1) / seconds >= 0.995 * 1e9 / 300
    assert 23 / seconds >= 404
    assert report["strobes_per_s"] == pytest.approx((len(stream) - 1) / seconds, rel=0.03)


@pytest.mark.parametrize("clip", ["sprites", "dashboard", "scope"])
@pytest.mark.parametrize("panel", STROBE_BUDGETS)
def test_partial_updates_meet_their_budget(oledrig, root, panel, clip):
    assert play_clip(oledrig, root, panel, clip)["bytes_per_update"] <= STROBE_BUDGETS[panel][clip]


def dots(count):
    """Cheap 128x64 frames, each unlike the one before."""
    return [bytes(i % 8192) + b"\xff" + bytes(8191 - i % 8192) for i in range(count)]


@pytest.mark.parametrize("fps, rate", [("30", 30), ("30000/1001", 30000 / 1001), ("0.5", 0.5)])
def test_fps_is_kept_by_the_fpga(oledrig, fps, rate):
    report = oledrig.json(*MONO, "play", "-", "--raw", "128x64", "--fps", fps, stdin=b"".join(dots(6)))
    assert report["late_frames"] == 0 and report["seconds"] == pytest.approx(6 / rate, abs=2e-3)


def test_a_board_is_paced_as_the_simulator_is(oledrig, build):
    report = oledrig.json("play", "-", "--raw", "128x64", "--fps", 5, stdin=b"".join(dots(4)),
                          env=with_a_board(oledrig, build))
    assert not report["simulated"] and report["late_frames"] == 0
    assert report["seconds"] == pytest.approx(4 / 5, abs=2e-3)
    assert load(oledrig.folder / "glass.pgm").tobytes() == dots(4)[-1]


def test_late_frames_are_shown_counted_and_warned_of(oledrig):
    frames = [noise(128, 64, 2, seed) for seed in range(5)]
    report = oledrig.json(*MONO, "play", "-", "--raw", "128x64", "--fps", 10000, "--snapshot", "out.png",
                          stdin=b"".join(frame.tobytes() for frame in frames))
    assert report["frames"] == 5 and report["late_frames"] >= 4
    assert [warning["symbol"] for warning in report["warnings"]] == ["late-frames"]
    assert_same(load(oledrig.folder / "out.png"), frames[-1])


def test_loop_starts_again_until_frames(oledrig):
    (oledrig.folder / "in.gray").write_bytes(b"".join(dots(3)))
    glass = glass_after(oledrig, *MONO, "play", "in.gray", "--raw", "128x64", "--loop", "--frames", 8)
    assert glass.tobytes() == dots(3)[1]


def test_gif_delays_disposal_and_transparency(oledrig):
    keep, background, previous = 1, 2, 3
    base, patch = noise(20, 10, 16), noise(6, 4, 16, seed=2)
    holed = Image.frombytes("L", (2, 1), bytes([1, 255]))
    (oledrig.folder / "in.gif").write_bytes(write_gif((256, 64), [
        (base, (3, 2), 5, keep), (patch, (4, 3), 0, background), (patch, (15, 6), 1, previous),
        (patch, (253, 62), 2, keep), (holed, (12, 9), 30, keep)]))
    expected = on_black(base, (3, 2))
    assert_same(glass_after(oledrig, *GRAY, "show", "in.gif"), expected)

    expected.paste(0, (4, 3, 10, 7))
    expected.paste(patch, (253, 62))
    expected.putpixel((13, 9), 255)
    report = oledrig.json(*GRAY, "play", "in.gif", "--loop", "--frames", 10, "--snapshot", "out.png")
    assert_same(load(oledrig.folder / "out.png"), expected)
    assert report["seconds"] == pytest.approx(2 * (0.05 + 0.1 + 0.01 + 0.02 + 0.3), abs=2e-3)


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")
@pytest.mark.parametrize("pixels", ["gray", "gray16le", "yuv420p", "yuvj422p", "yuv411p", "yuv444p10le"])
def test_y4m_from_ffmpeg_keeps_the_levels_and_the_rate(oledrig, pixels):
    frames = [on_black(noise(31, 9, 16, seed), (5, 3)) for seed in range(3)]
    stream = subprocess.run(
        f"ffmpeg -v error -f rawvideo -pix_fmt gray -s 256x64 -r 50 -i - -pix_fmt {pixels} -strict -1 "
        "-f yuv4mpegpipe -".split(), input=b"".join(frame.tobytes() for frame in frames),
        capture_output=True, check=True).stdout
    report = oledrig.json(*GRAY, "play", "-", "--snapshot", "out.png", stdin=stream)
    assert report["frames"] == 3 and report["seconds"] == pytest.approx(3 / 50, abs=2e-3)
    assert_same(load(oledrig.folder / "out.png"), frames[-1])


@pytest.mark.parametrize("kind", ["raw", "y4m", "gif"])
def test_frames_before_a_cut_are_shown_and_then_it_exits_2(oledrig, kind):
    patches = [noise(16, 8, 2, seed) for seed in range(3)]
    frames = [on_black(patch, (9, 1), (128, 64)).tobytes() for patch in patches]
    stream, options = {
        "raw": (b"".join(frames), ["--raw", "128x64"]),
        "y4m": (b"FRAME\n".join([b"YUV4MPEG2 W128 H64 F25:1 Cmono\n", *frames]), []),
        "gif": (write_gif((128, 64), [(patch, (9, 1), 4, 1) for patch in patches]), []),
    }[kind]
    report = oledrig.json(*MONO, "play", "-", *options, "--snapshot", "out.png", stdin=stream[:-50], status=2)
    assert report["frames"] == 2 and "truncated" in report["error"]
    assert load(oledrig.folder / "out.png").tobytes() == frames[1]


def test_a_compressed_clip_is_not_played_as_noise(oledrig, root):
    clip = root / "tests/data/clips/noise-128x64.gray.gz"
    assert "zcat" in oledrig(*MONO, "play", clip, "--raw", "128x64", status=2).stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_while_waiting_for_a_pipe_powers_down_in_order(oledrig, number):
    run = oledrig.start(*MONO, "--json", "play", "-", "--raw", "128x64", "--vcd", "pins.vcd",
                        stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                        preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL))
    # More than the pipe and the reader hold, so the write ends only once frames are being shown.
    run.stdin.write(b"".join(dots(40)))
    run.stdin.flush()
    run.send_signal(number)
    report = json.load(run.stdout)
    assert run.wait() == -number
    run.stdin.close()
    assert report["interrupted"] and report["violations"] == [] and "error" not in report
    assert edges_ps(oledrig.folder / "pins.vcd", "vdd_en", 0)


@pytest.mark.parametrize("kind", ["raw", "gif"])
def test_memory_is_flat_over_ten_thousand_frames(oledrig, kind):
    def peak(count):
        pixels = [Image.new("L", (1, 1), 255 * (i % 2)) for i in range(count)]
        stream, options = b"".join(pixel.tobytes() for pixel in pixels), ["--raw", "1x1"]
        if kind == "gif":
            stream, options = write_gif((1, 1), [(pixel, (0, 0), 1, 1) for pixel in pixels]), ["--fps", "max"]
        return peak_memory_kb(oledrig, *MONO, "play", "-", "--no-scale", *options, stdin=stream)

    assert peak(10_000) - peak(1_000) < 500
