"""Every timing symbol of every bus, 1 ns either side of its limit, through `oledrig decode`.

Each waveform keeps far from every limit but the one under test. The figures come from the datasheets, and
share nothing with the model's tables.
"""

import pytest
from waveform import SLACK, Waveform, bits, clock_i2c

DISPLAY_OFF = 0xae
CONTROLLERS = ["ssd1306", "ssd1309", "ssd1322", "ssd1362"]
_ = None

# A name is a datasheet symbol, then which of its intervals if it has several. Limits follow CONTROLLERS.
LIMITS = {
    "8080": {
        "tcycle": (300, 300, 300, 300), "tAS": (10, 20, 10, 30), "tAH": (0, 0, 0, 0),
        "tDSW": (40, 40, 40, 40), "tDHW": (7, 15, 7, 40), "tDW": (_, 70, _, _),
        "tPWLW": (60, 60, 60, 60), "tPWHW": (60, 60, 60, 60),
        "tPWLR read": (120, 120, 150, 150), "tPWHR read": (60, 60, 60, 60),
        "tACC read": (140, 140, 140, 180),
        "tDHR read": (20, 20, 20, 20), "tOH read": (70, 70, 70, 70), "tOH read wait": (70, 70, 70, 70),
        "tCS": (0, 0, 0, 0), "tCSH read": (0, 0, 0, 0), "tCSF": (20, 20, 20, 20),
        "tCSF next": (20, 20, 20, 20),
    },
    "6800": {
        "tcycle": (300, 300, 300, 320), "tAS": (5, 20, 10, 25), "tAH": (0, 0, 0, 0),
        "tDSW": (40, 40, 40, 40), "tDHW": (7, 20, 7, 45), "tDW": (_, 80, _, _),
        "PWCSL": (60, 60, 60, 60), "PWCSH": (60, 60, 60, 60), "PWCSH read": (60, 60, 60, 60),
        "tACC read": (140, 140, 140, 250), "PWCSL read": (120, 120, 120, 160),
        "tDHR read": (20, 20, 20, 20), "tOH read": (70, 70, 70, 70), "tOH read wait": (70, 70, 70, 70),
        "tCS": (_, 0, _, _), "tCSH read": (_, 0, _, _), "tCSF": (_, 20, _, _),
    },
    "spi4": {
        "tcycle": (100, 250, 100, 100), "tAS": (15, 150, 15, 15), "tAH": (15, 150, 15, 40),
        "tDSW": (15, 50, 15, 15), "tDHW": (15, 15, 15, 30), "tCSS": (20, 120, 20, 20),
        "tCSH": (10, 60, 10, 10), "tCLKL": (20, 100, 20, 25), "tCLKH": (20, 100, 20, 20),
    },
    "spi3": {
        "tcycle": (100, _, 100, 100), "tDSW": (15, _, 15, 15), "tDHW": (15, _, 15, 30),
        "tCSS": (20, _, 20, 20), "tCSH": (10, _, 10, 45), "tCLKL": (20, _, 20, 25), "tCLKH": (20, _, 20, 35),
    },
    "i2c": {
        "tcycle": (2500, 2500, _, 2500), "tHSTART": (600, 600, _, 600), "tSSTART": (600, 600, _, 600),
        "tSSTOP": (600, 600, _, 600), "tSD": (100, 100, _, 100), "tHD": (300, 300, _, 300),
        "tIDLE": (1300, 1300, _, 1300), "tCLKL": (1300, 1300, _, 1300), "tCLKH": (600, 600, _, 600),
    },
}
MAXIMUMS = {"tACC read", "tOH read"}


def parallel(bus, name, value):
    """Two accesses test the cycle and the pulses; a third, by itself, the setups and holds."""
    symbol, *which = name.split()
    read = "read" in which
    time = {name: value}.get
    strobe = "rd_n" if read or bus == "6800" else "wr_n"
    active = int(bus == "6800")
    wave = Waveform(cs_n=0, dc=0, wr_n=int(read or bus == "8080"), rd_n=1 - active,
                    d="z" if read else DISPLAY_OFF, d_oe=0 if read else 0xff)

    pulse = value if symbol in ("tPWLW", "tPWLR", "PWCSL") else 1000
    gap = value if symbol in ("tPWHW", "tPWHR", "PWCSH") else 1000
    if symbol == "tcycle":
        pulse, gap = 150, value - 150
    for _access in range(2):
        wave.then(gap, **{strobe: active})
        wave.then(pulse, **{strobe: 1 - active})
    wave.then(SLACK, cs_n=1, dc=1, d="z" if read else 0)

    start, end = wave.now + SLACK, wave.now + SLACK + 1000
    wave.at(start, **{strobe: active})
    wave.at(end, **{strobe: 1 - active})
    wave.at(start - time("tCS", 500), cs_n=0)
    wave.at(end + time("tCSH read", time("tCSF", 500)), cs_n=1)
    wave.at(start - time("tAS", 400), dc=0)
    wave.at(end + time("tAH", 400), dc=1)
    if name == "tCSF next":
        wave.at(end + 500 + value, wr_n=0)
        wave.at(end + 2000, wr_n=1)
    if name == "tOH read wait":
        wave.at(end + value, d=0x11, d_oe=0xff)
    elif read:
        wave.at(start + time("tACC read", 50), d=0x43)
        wave.at(end + time("tDHR read", 40), d="x")
        wave.at(end + time("tOH read", 50), d="z")
    else:
        setup = value - 25 if symbol == "tDW" else time("tDSW", 300)
        wave.at(end - setup, d=DISPLAY_OFF)
        wave.at(end + (25 if symbol == "tDW" else time("tDHW", 300)), d=0)
    return wave


def spi(bus, name, value):
    """One word, whose first two bits test the clock, and whose last one the setups and holds."""
    time = {name: value}.get
    word = bits(DISPLAY_OFF, 9 if bus == "spi3" else 8)
    wave = Waveform(cs_n=1, dc=int(bus == "spi4"), sclk=0, sdin=word[0])
    wave.then(0, cs_n=0)
    rise = wave.now + time("tCSS", 1000)
    for index, bit in enumerate(word):
        high, low = (time("tCLKH", 1000), time("tCLKL", 1000)) if index == 0 else (1000, 1000)
        if name == "tcycle" and index == 0:
            high, low = value // 2, value - value // 2
        wave.at(rise, sclk=1)
        wave.at(rise + high, sclk=0)
        if index == len(word) - 1:
            wave.at(rise - (value - 20 if name == "tDW" else time("tDSW", 500)), sdin=bit)
            wave.at(rise + time("tDHW", 20 if name == "tDW" else 500), sdin=1 - bit)
            wave.at(rise - time("tAS", 500), dc=0)
            wave.at(rise + time("tAH", 500), dc=int(bus == "spi4"))
            wave.at(rise + time("tCSH", 500), cs_n=1)
        elif index < len(word) - 2:
            wave.at(rise + (high + low) // 2, sdin=word[index + 1])
        rise += high + low
    return wave


def i2c(bus, name, value):
    """Three transfers, parted by a repeated START and by a STOP. The command's second bit is the odd one."""
    time = {name: value}.get
    wave = Waveform(scl=1, sda=1)
    for transfer in range(3):
        wave.then(time("tSSTART" if transfer == 1 else "tIDLE", 3000), sda=0)
        wave.then(time("tHSTART", 3000), scl=0)
        clock_i2c(wave, 0x78)
        clock_i2c(wave, 0x00)
        for index, bit in enumerate(bits(DISPLAY_OFF) + [0]):
            low, high, hold = 2000, 2000, 1000
            if index == 1:
                low, high = time("tCLKL", 2000), time("tCLKH", 2000)
                hold = low - value if name == "tSD" else time("tHD", 1000)
            if index == 1 and name == "tcycle":
                high = value - 1500
            if index == 2 and name == "tcycle":
                low = 1500
            wave.then(hold, sda=bit)
            wave.then(low - hold, scl=1)
            wave.then(high, scl=0)
        wave.then(1000, sda=int(transfer == 0))
        wave.then(1000, scl=1)
        if transfer:
            wave.then(time("tSSTOP", 3000), sda=1)
    return wave


def decode(oledrig, controller, bus, name, value, status):
    make = {"8080": parallel, "6800": parallel, "spi4": spi, "spi3": spi, "i2c": i2c}[bus]
    return oledrig.json("-p", controller, "--bus", bus, "decode", "-", stdin=make(bus, name, value).vcd(),
                        status=status)


def cases(rows):
    return [(bus, name, controller, limit) for bus, name, limits in rows
            for controller, limit in zip(CONTROLLERS, limits) if limit is not None]


@pytest.mark.parametrize("bus,name,controller,limit",
                         cases((bus, *row) for bus, rows in LIMITS.items() for row in rows.items()))
def test_one_nanosecond_decides(oledrig, bus, name, controller, limit):
    symbol = name.split()[0]
    inward = -1 if name in MAXIMUMS else 1

    report = decode(oledrig, controller, bus, name, limit + inward, status=0)
    [margin] = [row for row in report["margins"] if row["symbol"] == symbol]
    assert (margin["margin_ns"], margin["limit_ns"], margin["verdict"]) == (1, limit, "ok")

    report = decode(oledrig, controller, bus, name, limit - inward, status=1)
    assert [(found["symbol"], found["measured_ns"], found["limit_ns"]) for found in report["violations"]] == [
        (symbol, limit - inward, limit)]


@pytest.mark.parametrize("value,broken", [(70, []), (56, ["tDSW"]), (54, ["tDSW", "tDW"])])
def test_the_ssd1309s_spi_tdw_lies_inside_its_setup_and_hold(oledrig, value, broken):
    report = decode(oledrig, "ssd1309", "spi4", "tDW", value, status=int(bool(broken)))
    assert [found["symbol"] for found in report["violations"]] == broken


def test_a_legal_read_that_ends_before_its_data_comes_is_a_warning(oledrig):
    wave = Waveform(cs_n=0, dc=0, wr_n=1, rd_n=1, d="z", d_oe=0)
    wave.then(0, rd_n=0, d=0x11)
    wave.then(125, rd_n=1)
    wave.then(15, d=0x43)
    wave.then(40, d="z")
    [warning] = oledrig.json("-p", "ssd1306", "decode", "-", stdin=wave.vcd())["warnings"]
    assert (warning["symbol"], warning["measured_ns"], warning["limit_ns"]) == ("short-read", 125, 140)


def test_a_picosecond_that_is_forgiven_is_not_called_a_violation(oledrig):
    wave = Waveform(dc=0, wr_n=1, d=DISPLAY_OFF)
    wave.then(0, wr_n=0)
    wave.then(59_999, wr_n=1)
    report = oledrig.json("-p", "ssd1306", "decode", "-", stdin=wave.vcd().replace(b"1 ns", b"1 ps"))
    assert [row["verdict"] for row in report["margins"] if row["symbol"] == "tPWLW"] == ["ok"]


@pytest.mark.parametrize("bus", LIMITS)
def test_no_symbol_that_decode_reports_is_left_out_here(oledrig, bus):
    controller = "ssd1362" if bus.startswith("spi") else "ssd1309"
    report = decode(oledrig, controller, bus, "none", 0, status=0)
    assert {row["symbol"] for row in report["margins"]} == {name.split()[0] for name in LIMITS[bus]}
