"""Injects faults into the simulator, runs `oledrig test` on each, and prints a table of the results.

A case is "caught" if the test fails it, and "named" if the report also points at the injected pins
or cell. The exit status is 1 if any case is missed or misnamed, or if a sound module does not pass.
"""

import argparse
import itertools
import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Iterator

Report = dict[str, Any]
Cell = tuple[int, int]

DATA_PINS = [f"d{n}" for n in range(8)]
PINS = DATA_PINS + ["cs", "dc", "wr", "rd", "res"]
# Columns, rows and bits of a cell.
RAM_SHAPES = {
    "usmp-p010": (128, 8, 8),
    "prog1206w": (128, 8, 8),
    "ohem25664": (120, 128, 16),
    "dep256064b": (120, 128, 16),
    "weo025664a": (128, 64, 8),
}
RAM_KINDS = ["stuck0", "stuck1", "rise", "fall", "couple", "couple-in-cell", "alias"]
HANG_TIMEOUT_S = 600


@dataclass(frozen=True)
class Case:
    group: str
    fault: str  # empty for a sound module
    pins: tuple[str, ...] = ()
    cells: tuple[Cell, ...] = ()
    bit: int | None = None  # of the last cell


def pin_cases() -> Iterator[Case]:
    for kind, group in [("stuck0", "Pin stuck low"), ("stuck1", "Pin stuck high")]:
        for pin in PINS:
            yield Case(group, f"{kind}:{pin}", (pin,))
    for pin in PINS:
        yield Case("Data pin open" if pin in DATA_PINS else "Control pin open", f"open:{pin}", (pin,))
    for kind in ["short", "swap"]:
        for pair in sorted(itertools.combinations(PINS, 2), key=lambda pair: pair[1] not in DATA_PINS):
            which = "two data pins" if pair[1] in DATA_PINS else "a control pin and any other"
            yield Case(f"{kind.capitalize()} of {which}", f"{kind}:{pair[0]},{pair[1]}", pair)


def ram_case(panel: str, kind: str, rng: random.Random) -> Case:
    columns, rows, bits = RAM_SHAPES[panel]
    other, cell = ((n % columns, n // columns) for n in rng.sample(range(columns * rows), 2))
    other_bit, bit = rng.sample(range(bits), 2)
    if kind == "alias":
        return Case("RAM cells aliased", "ram-alias:%d,%d,%d,%d" % (*other, *cell), cells=(other, cell))
    if kind.startswith("couple"):
        other = cell if kind == "couple-in-cell" else other
        effect = rng.choice(["invert", "set", "clear"])
        fault = "ram-couple:%d,%d,%d,%d,%d,%d,%s" % (*other, other_bit, *cell, bit, effect)
        return Case("RAM bits coupled", fault, cells=(other, cell), bit=bit)
    group = "RAM bit stuck" if kind.startswith("stuck") else "RAM bit that cannot rise or fall"
    return Case(group, "ram-%s:%d,%d,%d" % (kind, *cell, bit), cells=(cell,), bit=bit)


def ram_cases(panel: str, count: int, seed: int) -> list[Case]:
    rng = random.Random(f"{panel} {seed}")
    return [ram_case(panel, RAM_KINDS[n % len(RAM_KINDS)], rng) for n in range(count)]


def run_test(oledrig: str, panel: str, case: Case, seed: int, bus: str = "8080") -> Report:
    command = [oledrig, "-d", "sim", "-p", panel, "--bus", bus, "--seed", str(seed), "--json", "test"]
    command += ["--fault", case.fault] if case.fault else ["--strict"]
    done = subprocess.run(command, capture_output=True, timeout=HANG_TIMEOUT_S, check=False)
    report: Report = json.loads(done.stdout)
    return report | {"exit_status": done.returncode}


def is_caught(report: Report) -> bool:
    """By one of the test's own checks: the simulator's rule checker does not exist on a bench."""
    return report["exit_status"] == 1 and report.get("cause") is not None


def names_cells(case: Case, report: Report) -> bool:
    places = [place for fault in report["ram_faults"] for place in (fault, fault["other"]) if place]
    return (
        {(place["column"], place["row"]) for place in places} == set(case.cells)
        and (case.bit is None or [fault["bits"] for fault in report["ram_faults"]] == [[case.bit]])
        and not report["suspects"]
    )


def is_right(case: Case, report: Report) -> bool:
    if not case.fault:
        return bool(report["exit_status"] == 0 and report["verdict"] == "pass" and report["test_s"] < 1)
    if not is_caught(report) or not report["safe_to_unplug"]:
        return False
    return names_cells(case, report) if case.cells else set(case.pins) <= set(report["suspects"])


def run_all(args: argparse.Namespace, panel: str, cases: list[Case]) -> list[tuple[Case, Report]]:
    def run(numbered: tuple[int, Case]) -> tuple[Case, Report]:
        number, case = numbered
        report = run_test(args.oledrig, panel, case, args.seed + number, args.bus)
        if not is_right(case, report):
            failed = [check["detail"] for check in report["checks"] if check["result"] == "fail"]
            print(f"WRONG: -p {panel} --seed {args.seed + number} {case.fault}: {failed}", file=sys.stderr)
        return case, report

    with ThreadPoolExecutor(args.jobs) as pool:
        return list(pool.map(run, enumerate(cases)))


def print_row(*fields: object) -> None:
    print("| " + " | ".join(map(str, fields)) + " |", flush=True)


def print_heading(*fields: str) -> None:
    print()
    print_row(*fields)
    print_row(*["---"] * len(fields))


def print_fault_rows(panel: str, results: list[tuple[Case, Report]]) -> None:
    for group in dict.fromkeys(case.group for case, _ in results):
        members = [(case, report) for case, report in results if case.group == group]
        named = [(case, report) for case, report in members if is_right(case, report)]
        print_row(
            f"`{panel}`", group, len(members), sum(is_caught(report) for _, report in members), len(named),
            sum(len(report["suspects"]) == len(case.pins) for case, report in named),
            max(len(report["suspects"]) for _, report in members) or "")


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oledrig", help="the command to test")
    parser.add_argument("--panels", nargs="+", choices=RAM_SHAPES, default=["usmp-p010", "weo025664a"])
    parser.add_argument("--bus", choices=["8080", "6800"], default="8080")
    parser.add_argument("--ram-faults", type=int, default=203, help="for each panel")
    parser.add_argument("--sound-seeds", type=int, default=20, help="for each of the five modules")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    everything = []

    print_heading("Module", "Fault", "Injected", "Caught", "Named", "Named alone", "Most suspects")
    for panel in args.panels:
        results = run_all(args, panel, [*pin_cases(), *ram_cases(panel, args.ram_faults, args.seed)])
        print_fault_rows(panel, results)
        everything += results

    print_heading("Sound module", "Seeds", "Passed", "Longest test, s", "Power delays, s")
    for panel in RAM_SHAPES if args.sound_seeds else []:
        results = run_all(args, panel, [Case("Sound", "")] * args.sound_seeds)
        longest = [f"{max(report[key] for _, report in results):.3f}" for key in ("test_s", "power_delay_s")]
        print_row(f"`{panel}`", len(results), sum(is_right(*result) for result in results), *longest)
        everything += results
    return 0 if all(is_right(*result) for result in everything) else 1


if __name__ == "__main__":
    sys.exit(main())
