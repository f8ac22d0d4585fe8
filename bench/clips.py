"""What a clip costs, in strobes and in host CPU, beside luma.oled."""

import statistics
from dataclasses import dataclass

from luma_peer import Luma, measure_luma
from workshop import Module, Workshop, require

# A pass of gray noise takes the simulator as long as eight of anything else.
PASSES, GRAY_NOISE_PASSES = 15, 5


@dataclass
class ClipCost:
    module: Module
    clip: str
    strobes_per_frame: float
    busy: float
    cycles_per_cpu_s: float
    cpu_us: float
    bus_us: float
    worst_cpu_share: float  # of a frame's own bus time
    luma: Luma

    @property
    def times_below_luma(self) -> float:
        return self.luma.cpu_us / self.cpu_us


def measure_clip(workshop: Workshop, module: Module, clip: str) -> ClipCost:
    frames = module.frames_of(clip)
    passes = GRAY_NOISE_PASSES if module.is_gray and clip == "noise" else PASSES
    run = workshop.json("bench/time_clip", [module.name, str(passes)], b"".join(frames))
    require(run["exact_once"] and run["exact_looped"], f"{clip} on {module.name}: the last frame is wrong")
    require(run["findings"] == 0, f"{clip} on {module.name}: the panel model objects")

    # A frame's median over the passes leaves out the times that the host was interrupted.
    cpu_us = [statistics.median(samples) / 1e3 for samples in run["cpu_ns"]]
    bus_us = [statistics.median(samples) * run["tcycle_ns"] / 1e3 for samples in run["bus_bytes"]]
    return ClipCost(module, clip, run["strobes_per_frame"], run["busy"], run["cycles_per_cpu_s"],
                    statistics.fmean(cpu_us), statistics.fmean(bus_us),
                    max(cpu / bus for cpu, bus in zip(cpu_us, bus_us)), measure_luma(module, frames))
