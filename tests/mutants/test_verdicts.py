"""The scripts that judge the RTL must be able to say no."""
import subprocess
import sys

import pytest


def run(*command):
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("old, new, status, verdict", [
    ("wanted[VCC] && steps_stored_i;", "wanted[VCC];", 0, "caught by proof power_switch: refuted"),
    ("settled <= 1;", "settled <= 1'b1;", 1, "SURVIVED"),
    ("no such text", "0", 1, "ERROR: its text is there 0 times"),
    ("settled <= 1;", "settled <= ;", 1, "ERROR"),
])
def test_only_a_refuted_mutant_is_caught(tmp_path, old, new, status, verdict):
    mutants = tmp_path / "mutants.txt"
    mutants.write_text(f"power_switch.v, power_switch: a bug\n- {old}\n+ {new}\n")
    result = run(sys.executable, "tests/mutants/run.py", tmp_path, "--list", mutants,
                 "--proofs", "power_switch")
    assert result.returncode == status
    assert verdict in result.stdout


@pytest.mark.parametrize("unrun, status", [(1, 0), (2, 1)])
def test_coverage_fails_below_its_floor(tmp_path, unrun, status):
    info = tmp_path / "rtl.info"
    info.write_text("SF:rtl/a.v\n" + "".join(f"DA:{n},{int(n > unrun)}\n" for n in range(1, 21)))
    result = run("awk", "-v", "floor=95", "-f", "tests/rtl/coverage.awk", info)
    assert result.returncode == status
    assert "rtl/a.v:1: never run" in result.stdout


@pytest.mark.parametrize("clock, pad_ns, status", [
    ("61.00 MHz (PASS", 10.9, 0), ("59.99 MHz (FAIL", 10.9, 1), ("61.00 MHz (PASS", 11, 1)])
def test_a_slow_placement_gives_no_bitstream(tmp_path, clock, pad_ns, status):
    log = tmp_path / "seed1.log"
    log.write_text(f"Info: Max frequency for clock 'clk': {clock} at 60.00 MHz)\n"
                   f"Info: Max delay posedge clk -> <async>: {pad_ns} ns\n")
    result = run("awk", "-v", "may_fail=0", "-v", "pad_budget_ns=10.9",
                 "-f", "rtl/ice40/summary.awk", log)
    assert result.returncode == status
    assert ("too slow" in result.stdout) == bool(status)
