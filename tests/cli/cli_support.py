"""Pictures and measurements that the tests of show, play and text share."""

import os
import random
import struct
import subprocess
import zlib

import pytest
from PIL import Image

# name: (width, height, levels, buses)
PANELS = {
    "usmp-p010": (128, 64, 2, ["8080", "6800", "spi4", "spi3", "i2c"]),
    "prog1206w": (128, 64, 2, ["8080", "6800", "spi4", "i2c"]),
    "ohem25664": (256, 64, 16, ["8080", "6800", "spi4", "spi3"]),
    "dep256064b": (256, 64, 16, ["8080", "6800", "spi4", "spi3"]),
    "weo025664a": (256, 64, 16, ["8080", "6800", "spi4", "spi3", "i2c"]),
}
MONO = ("-d", "sim", "-p", "usmp-p010")
GRAY = ("-d", "sim", "-p", "weo025664a")


def noise(width, height, levels, seed=1):
    generator = random.Random(seed)
    grays = [level * 255 // (levels - 1) for level in range(levels)]
    return Image.frombytes("L", (width, height), bytes(generator.choices(grays, k=width * height)))


def on_black(picture, at, size=(256, 64)):
    glass = Image.new("L", size)
    glass.paste(picture, at)
    return glass


def nearest_levels(picture):
    return picture.point(lambda gray: (gray + 8) // 17 * 17)


def load(path):
    with Image.open(path) as picture:
        return picture.copy()


def assert_same(actual, expected):
    assert (actual.mode, actual.size) == (expected.mode, expected.size)
    wrong = [i for i, (a, b) in enumerate(zip(actual.tobytes(), expected.tobytes())) if a != b]
    assert not wrong, f"{len(wrong)} differ, first at {wrong[0] % actual.width},{wrong[0] // actual.width}"


def glass_after(oledrig, *args, **kwargs):
    oledrig("--snapshot", "glass.png", *args, **kwargs)
    return load(oledrig.folder / "glass.png")


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def write_png(rows, depth, colour_type, interlaced=False, chunks=b""):
    """`rows` holds a tuple of samples for each pixel. Pillow cannot write most of these kinds."""
    adam7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]
    data = b""
    for left, top, x_step, y_step in adam7 if interlaced else [(0, 0, 1, 1)]:
        for row in rows[top::y_step]:
            bits = "".join(f"{sample:0{depth}b}" for pixel in row[left::x_step] for sample in pixel)
            bits += "0" * (-len(bits) % 8)
            if bits:
                data += b"\0" + int(bits, 2).to_bytes(len(bits) // 8, "big")
    header = struct.pack(">IIBBBBB", len(rows[0]), len(rows), depth, colour_type, 0, 0, interlaced)
    return (b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", header) + chunks
            + png_chunk(b"IDAT", zlib.compress(data)) + png_chunk(b"IEND", b""))


def write_gif(size, frames):
    """Each frame is (picture, (left, top), delay, disposal). Gray 1 is transparent."""
    data = b"GIF89a" + struct.pack("<HHBBB", *size, 0xf7, 0, 0) + bytes(i // 3 for i in range(768))
    for picture, at, delay, disposal in frames:
        data += struct.pack("<3sBHBx", b"\x21\xf9\x04", disposal << 2 | 1, delay, 1)
        data += struct.pack("<cHHHHBB", b",", *at, *picture.size, 0, 8)
        # A clear code before each pixel keeps every code at nine bits.
        codes = [code for gray in picture.tobytes() for code in (256, gray)] + [257]
        bits = sum(code << 9 * i for i, code in enumerate(codes))
        packed = bits.to_bytes(len(codes) * 9 // 8 + 1, "little")
        for start in range(0, len(packed), 255):
            data += bytes([len(packed[start:start + 255])]) + packed[start:start + 255]
        data += b"\0"
    return data + b";"


def edges_ps(path, signal, level):
    """The times at which a one-bit signal of a VCD goes from the other level to this one."""
    lines = path.read_text().splitlines()
    code = next(line.split()[3] for line in lines if line.split()[4:5] == [signal])
    before, after = f"{1 - level}{code}", f"{level}{code}"
    times, now, armed = [], "#0", False
    for line in lines:
        if line.startswith("#"):
            now = line
        elif line == before:
            armed = True
        elif line == after and armed:
            times.append(int(now[1:]))
            armed = False
    return times


def peak_memory_kb(oledrig, *args, stdin=None):
    """Through GNU time, because a child of this process would inherit its high-water mark."""
    if b"__asan_init" in oledrig.path.read_bytes():
        pytest.skip("the sanitizer's own memory would be measured")
    subprocess.run(["/usr/bin/time", "-f", "%M", "-o", "peak", oledrig.path, *map(str, args)], input=stdin,
                   cwd=oledrig.folder, env=oledrig.env, check=True, stdout=subprocess.DEVNULL)
    return int((oledrig.folder / "peak").read_text())


def with_a_board(oledrig, build):
    """The environment that puts a simulated board on the default device, beneath the real libftdi1."""
    return {"LD_PRELOAD": str(build / "tests/usb/libusb-standin.so"), "STANDIN_PANEL": "usmp-p010",
            "STANDIN_OUTPUT": str(oledrig.folder), "OLEDRIG_PANEL": "usmp-p010",
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"}
