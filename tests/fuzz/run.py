"""Runs one libFuzzer target from its seeds, and prints a line of figures or else what it found."""

import argparse
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

from seeds import SEEDS

# An input that takes this long has hung, even on a crowded machine.
HANG_TIMEOUT_S = 120
MAX_INPUT_BYTES = 8192


def fill(corpus, target):
    corpus.mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(SEEDS[target]()):
        (corpus / f"seed-{index:02}").write_bytes(seed)


def cpu_seconds(process):
    user, system = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def stop_after(process, seconds):
    """libFuzzer's own limit is in wall-clock time, which a busy machine waters down."""
    while process.poll() is None and cpu_seconds(process) < seconds:
        time.sleep(1)
    process.send_signal(signal.SIGUSR1)


def figures(log):
    inputs = int(re.search(r"number_of_executed_units: (\d+)", log).group(1))
    edges = re.findall(r"^#\d+\t(?:INITED|NEW) +cov: (\d+)", log, re.MULTILINE)
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return (f"{inputs:,} inputs in {usage.ru_utime + usage.ru_stime:.0f} s of CPU, "
            f"{edges[-1]} edges covered ({edges[0]} at the start)")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    length = parser.add_mutually_exclusive_group(required=True)
    length.add_argument("--runs", type=int, help="so many inputs, from the seeds and a fixed random seed")
    length.add_argument("--seconds", type=int, help="of CPU time, adding to the corpus of earlier such runs")
    options = parser.parse_args()

    target = options.program.name.removeprefix("fuzz_")
    folder = options.program.parent / ("fuzz-brief" if options.runs else "fuzz") / target
    command = [options.program, folder / "corpus", f"-artifact_prefix={folder}/", "-print_final_stats=1",
               f"-max_len={MAX_INPUT_BYTES}", f"-timeout={HANG_TIMEOUT_S}", "-reload=0", "-print_funcs=0",
               # The code under test prints a great deal; libFuzzer keeps a stream of its own.
               "-close_fd_mask=3"]
    if options.runs:
        shutil.rmtree(folder, ignore_errors=True)
        # Traced comparisons hold addresses, which would make each run differ from the last.
        command += [f"-runs={options.runs}", "-seed=1", "-use_cmp=0"]
    fill(folder / "corpus", target)
    with open(folder / "log", "wb") as stream:
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=stream) as process:
            if options.seconds:
                stop_after(process, options.seconds)
    log = (folder / "log").read_text(errors="replace")
    if process.returncode:
        print("\n".join(line for line in log.splitlines() if not re.match(r"#\d+\t", line)))
        print(f"FAIL {target}: to see it again, give {options.program} the file named above")
        return 1
    print(f"ok   {target}: {figures(log)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
