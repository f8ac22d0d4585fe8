"""What a clip costs, in strobes and in host CPU, beside luma.oled."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass, replace

from luma_peer import LumaBytes, count_luma_bytes, time_luma_us
from workshop import ROUNDS, Module, Workshop, require

# A pass of gray noise takes the simulator as long as eight of anything else.
PASSES, GRAY_NOISE_PASSES = 7, 3


@dataclass
class Round:
    strobes_per_frame: float
    busy: float
    cycles_per_cpu_s: float
    cpu_us: float
    bus_us: float
    worst_cpu_share: float  # of a frame's own bus time
    luma_cpu_us: float


@dataclass
class ClipCost(Round):
    module: Module
    clip: str
    luma_bytes: LumaBytes

    @property
    def times_below_luma(self) -> float:
        return self.luma_cpu_us / self.cpu_us


def play_round(workshop: Workshop, module: Module, clip: str) -> Round:
    frames = module.frames_of(clip)
    passes = GRAY_NOISE_PASSES if module.is_gray and clip == "noise" else PASSES
    run = workshop.json("bench/time_clip", [module.name, str(passes)], b"".join(frames))
    require(run["exact_once"] and run["exact_looped"], f"{clip} on {module.name}: the last frame is wrong")
    require(run["findings"] == 0, f"{clip} on {module.name}: the panel model objects")

    # A frame's median over the passes leaves out the times that the host was interrupted.
    cpu_us = [statistics.median(samples) / 1e3 for samples in run["cpu_ns"]]
    bus_us = [statistics.median(samples) * run["tcycle_ns"] / 1e3 for samples in run["bus_bytes"]]
    return Round(run["strobes_per_frame"], run["busy"], run["cycles_per_cpu_s"], statistics.fmean(cpu_us),
                 statistics.fmean(bus_us), max(cpu / bus for cpu, bus in zip(cpu_us, bus_us)),
                 time_luma_us(module, frames))


def fastest_of(rounds: Sequence[Round]) -> Round:
    """The library, the simulator and luma.oled each get their own fastest round."""
    return replace(min(rounds, key=lambda x: x.cpu_us),
                   cycles_per_cpu_s=max(x.cycles_per_cpu_s for x in rounds),
                   luma_cpu_us=min(x.luma_cpu_us for x in rounds))


def measure_clips(workshop: Workshop, cases: list[tuple[Module, str]]) -> list[ClipCost]:
    rounds = [[play_round(workshop, *case) for case in cases] for _ in range(ROUNDS)]
    return [ClipCost(**vars(fastest_of(own)), module=module, clip=clip,
                     luma_bytes=count_luma_bytes(module, module.frames_of(clip)))
            for (module, clip), own in zip(cases, zip(*rounds))]
