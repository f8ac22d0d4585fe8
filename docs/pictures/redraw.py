"""Redraws the README's pictures and the waveform. Usage: redraw.py OLEDRIG"""

import math
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

HERE = Path(__file__).parent
Changes = dict[str, list[tuple[int, int]]]


def draw_demo() -> Image.Image:
    """Drawn large and scaled down, for smooth edges at the panel's 16 levels."""
    scale = 4
    picture = Image.new("L", (256 * scale, 64 * scale))
    draw = ImageDraw.Draw(picture)
    draw.text((5 * scale, 0), "oledrig", font=ImageFont.truetype("DejaVuSans-Bold.ttf", 31 * scale), fill=255)
    draw.text((6 * scale, 39 * scale), "a byte every 300 ns", fill=187,
              font=ImageFont.truetype("DejaVuSans.ttf", 12 * scale))
    for row, period in enumerate((12, 24)):
        levels = [(x, 5 + row * 14 + 9 * (x // (period // 2) % 2)) for x in range(144, 252)]
        corners = [(x * scale, y * scale)
                   for (x, old), (_, new) in zip(levels, levels[1:]) for y in (old, new)]
        draw.line(corners, fill=255 - 85 * row, width=scale + 1)
    draw.line([(x, (43 + 7 * math.sin(x / 22) * (1010 - x) / 434) * scale) for x in range(576, 1004)],
              fill=221, width=scale + 1)
    for level in range(16):
        draw.rectangle((level * 16 * scale, 57 * scale, 256 * scale, 64 * scale), fill=level * 17)
    return picture.reduce(scale).point(lambda value: round(value / 17) * 17)


def read_vcd(path: Path) -> Changes:
    names: dict[str, str] = {}
    changes: Changes = {}
    now = 0
    for words in map(str.split, path.read_text().splitlines()):
        if words[:1] == ["$var"]:
            names[words[3]] = words[4].split("[")[0]
        elif words and words[0][0] == "#":
            now = int(words[0][1:])
        elif words and words[0][0] in "01b":
            value, code = (words[0][1:], words[1]) if words[0][0] == "b" else (words[0][0], words[0][1:])
            changes.setdefault(names[code], []).append((now, int(value, 2)))
    return changes


def draw_waveform(changes: Changes) -> str:
    """The first 3.6 us of the run's last burst."""
    start = [time for time, level in changes["cs_n"] if level == 0][-1] - 150_000
    left, width, span = 60, 820, 3_600_000
    parts = ['<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 190" width="900" height="190" '
             'font-family="DejaVu Sans, sans-serif" font-size="12" text-anchor="middle">',
             '<rect width="900" height="190" fill="#fff"/>']

    def x_of(time: int) -> float:
        return round(left + width * min(max(time - start, 0), span) / span, 1)

    strobes = [time for time, level in changes["wr_n"] if level == 0 and 0 < time - start < span]
    for time in strobes:
        parts.append(f'<path d="M{x_of(time)} 8v156" stroke="#ddd"/>'
                     f'<text x="{x_of(time)}" y="180">{round((time - strobes[0]) / 1000)} ns</text>')
    for row, (name, label) in enumerate([("cs_n", "CS#"), ("dc", "D/C#"), ("wr_n", "WR#"), ("d", "D7-D0")]):
        top, path = 14 + 38 * row, ""
        parts.append(f'<text x="30" y="{top + 16}">{label}</text>')
        for (time, value), (end, _) in zip(changes[name], changes[name][1:] + [(start + span, 0)]):
            x, right = x_of(time), x_of(end)
            if right > x and name == "d":
                path += f"M{x} {top + 11}l3 -11H{right - 3:.1f}l3 11l-3 11H{x + 3:.1f}z"
                parts.append(f'<text x="{(x + right) / 2:.1f}" y="{top + 16}">{value:02X}</text>')
            elif right > x:
                path += f"{'L' if path else 'M'}{x} {top + 22 * (1 - value)}H{right}"
        parts.append(f'<path d="{path}" fill="none" stroke="#1a56a0" stroke-width="1.5"/>')
    return "\n".join(parts) + "\n</svg>\n"


def main(oledrig: str) -> None:
    show: list[str | Path] = [oledrig, "-d", "sim", "-p", "ssd1322", "show"]
    demo = draw_demo()
    demo.save(HERE / "demo.png", optimize=True)
    subprocess.run([*show, HERE / "demo.png", "--snapshot", HERE / "glass.png", "--zoom", "3"], check=True)
    with tempfile.TemporaryDirectory() as folder:
        patch, vcd = Path(folder) / "patch.png", Path(folder) / "pins.vcd"
        Image.frombytes("L", (16, 1), bytes(range(255, -1, -17))).save(patch)
        subprocess.run([*show, patch, "--at", "32,20", "--vcd", vcd], check=True)
        (HERE / "waveform.svg").write_text(draw_waveform(read_vcd(vcd)))


if __name__ == "__main__":
    main(sys.argv[1])
