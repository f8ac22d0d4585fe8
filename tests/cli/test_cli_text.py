"""Text, judged by where its ink lies, since the exact pixels depend on the FreeType version."""

import pytest
from PIL import ImageOps

from cli_support import GRAY, MONO, assert_same, glass_after, on_black

# One glyph, an L three pixels wide and four high, with nothing above or below it.
BDF_FONT = """STARTFONT 2.1
FONT tiny
SIZE 4 75 75
FONTBOUNDINGBOX 3 4 0 0
STARTPROPERTIES 3
PIXEL_SIZE 4
FONT_ASCENT 4
FONT_DESCENT 0
ENDPROPERTIES
CHARS 1
STARTCHAR L
ENCODING 76
SWIDTH 1000 0
DWIDTH 4 0
BBX 3 4 0 0
BITMAP
80
80
80
E0
ENDCHAR
ENDFONT
"""


def test_a_bitmap_font_lands_on_exact_pixels(oledrig):
    (oledrig.folder / "tiny.bdf").write_text(BDF_FONT)
    glass = glass_after(oledrig, *MONO, "text", "LL", "L", "--font", "tiny.bdf", "--at", "10,5",
                        "--align", "right")
    lit = {(i % 128, i // 128) for i, gray in enumerate(glass.tobytes()) if gray}
    shape = [(0, 0), (0, 1), (0, 2), (0, 3), (1, 3), (2, 3)]
    assert lit == {(left + x, top + y) for left, top in [(10, 5), (14, 5), (14, 9)] for x, y in shape}


def test_text_is_anti_aliased_on_gray(oledrig):
    assert len(glass_after(oledrig, *GRAY, "text", "Grüße 21 °C").getcolors()) > 10


def test_the_default_size_is_the_largest_that_fits(oledrig):
    text = oledrig.json(*MONO, "text", "Hello, rig", "--strict")["text"]
    assert 110 < text["width"] <= 128
    report = oledrig.json(*MONO, "text", "Hello, rig", "--size", text["size"] + 1)
    assert [warning["symbol"] for warning in report["warnings"]] == ["clipped"]


def test_alignment_moves_the_same_ink(oledrig):
    glasses = [glass_after(oledrig, *GRAY, "text", "Fj", "--size", 20, "--align", across, "--valign", down)
               for across, down in [("left", "top"), ("center", "middle"), ("right", "bottom")]]
    boxes = [glass.getbbox() for glass in glasses]
    assert max(boxes[0][:2]) < 6 and boxes[2][2] > 250 and boxes[2][3] > 60
    assert boxes[1][0] + boxes[1][2] in range(252, 261)
    for glass, box in zip(glasses, boxes):
        assert_same(glass, on_black(glasses[0].crop(boxes[0]), box[:2]))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
def test_lines_from_a_windows_file_equal_arguments_and_invert(oledrig, encoding):
    typed = glass_after(oledrig, *MONO, "text", "--", "-5 °C", "two")
    piped = glass_after(oledrig, *MONO, "text", "-", "--invert", "--strict",
                        stdin="\ufeff-5 °C\r\ntwo\r\n".encode(encoding))
    assert typed.getbbox()
    assert_same(piped, ImageOps.invert(typed))


def test_a_font_is_found_by_name(oledrig):
    assert oledrig.json(*MONO, "text", "x", "--font", "dejavu serif:bold")["text"]["font"] == "DejaVu Serif"
    assert oledrig.json(*MONO, "text", "x", "--font", "sans-serif")["text"]["width"] > 0


def test_another_font_stands_in_and_a_character_that_none_has_warns(oledrig):
    # DejaVu Sans has Hebrew, and DejaVu Serif does not.
    oledrig(*MONO, "text", "\u05d0", "--font", "DejaVu Serif", "--strict")
    assert "U+10FFFD" in oledrig(*MONO, "text", "a\U0010fffd", "--strict", status=1).stderr


def test_text_that_is_not_utf8_or_too_long_is_refused(oledrig):
    assert "byte 4 is 0xe9" in oledrig(*MONO, "text", "-", stdin=b"caf\xe9", status=2).stderr
    assert "4096" in oledrig(*MONO, "text", "x" * 4000, "y" * 96, status=2).stderr
