"""Measures `oledrig decode` on dense captures, by CPU time: measure_speed.py OLEDRIG [MEGABYTES]"""

import itertools
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

RUNS = 3
BLOCK_BYTES = 256

# A capture is one block of changes, repeated. Each step is a delay in ticks, and what changes then.
Steps = Iterator[tuple[int, str]]


def header(timescale: str, wires: str, start: str) -> str:
    variables = "".join(f"$var wire {8 if name == 'd' else 1} {chr(ord('A') + index)} {name} $end\n"
                        for index, name in enumerate(wires.split()))
    return f"$timescale {timescale} $end\n{variables}$enddefinitions $end\n#0 {start}\n"


def vector_steps(block: bytes) -> Steps:
    for byte in block:
        yield 116_667, f"\nb{byte:08b} C"
        yield 33_333, "\n0A"
        yield 150_000, "\n1A"


def wire_steps(block: bytes) -> Steps:
    for before, byte in zip(block[-1:] + block, block):
        flips = "".join(f" {byte >> bit & 1}{chr(ord('C') + bit)}" for bit in range(8)
                        if (before ^ byte) >> bit & 1)
        yield 15, " 0A" + flips
        yield 15, " 1A"


def spi_steps(block: bytes) -> Steps:
    bits = [byte >> place & 1 for byte in block for place in reversed(range(8))]
    for before, bit in zip(bits[-1:] + bits, bits):
        yield 5, " 0A" + (f" {bit}C" if bit != before else "")
        yield 5, " 1A"


def write_capture(path: Path, text: str, steps: list[tuple[int, str]], size: int) -> None:
    times = list(itertools.accumulate(delay for delay, _ in steps))
    start = 0
    with open(path, "w") as file:
        file.write(text)
        while file.tell() < size:
            file.write("".join(f"#{start + time}{change}\n" for time, (_, change) in zip(times, steps)))
            start += times[-1]


def measure(command: list[str]) -> tuple[float, float]:
    """CPU seconds and peak megabytes. GNU time is small, so the peak is not this interpreter's."""
    done = subprocess.run(["/usr/bin/time", "-f", "%U %S %M", *command], stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True, check=True)
    user, system, kibibytes = map(float, done.stderr.splitlines()[-1].split())
    return user + system, kibibytes * 1024 / 1e6


def main(oledrig: str, megabytes: str = "60") -> None:
    noise = random.Random(1).randbytes(BLOCK_BYTES)
    commands = b"".join(bytes([0x21, byte & 63, 127, 0x22, byte & 7, 7]) for byte in noise)
    eight_wires = "wr dc d0 d1 d2 d3 d4 d5 d6 d7"
    all_low = "0C 0D 0E 0F 0G 0H 0I 0J"
    captures: list[tuple[str, str, str, Callable[[bytes], Steps], bytes]] = [
        ("8080 pixels, vector, 1 ps", "8080", header("1 ps", "wr dc d", "1A 1B b0 C"), vector_steps, noise),
        ("8080 pixels, eight wires, 10 ns", "8080", header("10 ns", eight_wires, f"1A 1B {all_low}"),
         wire_steps,
         noise),
        ("SPI pixels, 10 ns", "spi4", header("10 ns", "sclk dc sdin", "1A 1B 0C"), spi_steps, noise),
        ("8080 commands only, listed", "8080", header("1 ps", "wr dc d", "1A 0B b0 C"), vector_steps,
         commands),
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "capture.vcd"
        for name, bus, text, steps, block in captures:
            write_capture(path, text, list(steps(block)), int(megabytes) * 1_000_000)
            seconds, peak = min(measure([oledrig, "-p", "ssd1306", "--bus", bus, "decode", str(path)])
                                for _ in range(RUNS))
            print(f"{name:34} {path.stat().st_size / 1e6 / seconds:6.0f} MB/s {peak:6.1f} MB peak")


if __name__ == "__main__":
    main(*sys.argv[1:])
