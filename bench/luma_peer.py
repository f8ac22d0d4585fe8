"""The installed luma.oled, drawing a clip into a byte counter."""

import importlib
import importlib.metadata
import statistics
import time
from collections.abc import Sized
from dataclasses import dataclass
from typing import Any, Optional

from PIL import Image

from workshop import Module

PASSES = 3
# Its own default is 4. Past 256, the window commands outweigh the saving on every clip.
DEFAULT_SEGMENTS, SEGMENT_COUNTS = 4, [1, 4, 16, 64, 256]


@dataclass
class LumaBytes:
    default: float
    best: float


class ByteCounter:
    """A luma serial interface."""

    count = 0

    def command(self, *values: int) -> None:
        self.count += len(values)

    def data(self, values: Sized) -> None:
        self.count += len(values)

    def cleanup(self) -> None:
        pass


def luma_version() -> str:
    return importlib.metadata.version("luma.oled")


def open_device(module: Module, counter: ByteCounter, segments: Optional[int]) -> Any:
    """With no segments it sends whole frames, as its 1-bit devices always do. luma has no type hints."""
    strategies = importlib.import_module("luma.core.framebuffer")
    strategy = strategies.diff_to_previous(segments) if segments else strategies.full_frame()
    device_class = getattr(importlib.import_module("luma.oled.device"), module.controller)
    return device_class(counter, width=module.width, height=module.height, framebuffer=strategy)


def play(module: Module, frames: list[bytes], segments: Optional[int], passes: int) -> tuple[float, float]:
    """Bytes per frame after the first, and CPU microseconds per frame, from images in its own mode."""
    counter = ByteCounter()
    device = open_device(module, counter, segments)
    images = [Image.frombytes("L", device.size, frame).convert(device.mode) for frame in frames]
    cpu_ns: list[list[int]] = [[] for _ in images]
    counts = []
    for _ in range(passes):
        for image, samples in zip(images, cpu_ns):
            began = time.thread_time_ns()
            device.display(image)
            samples.append(time.thread_time_ns() - began)
            counts.append(counter.count)
    later_bytes = counts[len(images) - 1] - counts[0]
    return later_bytes / (len(images) - 1), statistics.fmean(map(statistics.median, cpu_ns)) / 1e3


def count_luma_bytes(module: Module, frames: list[bytes]) -> LumaBytes:
    counts = {segments: play(module, frames, segments, 1)[0] for segments in [None, *SEGMENT_COUNTS]}
    return LumaBytes(counts[DEFAULT_SEGMENTS], min(counts.values()))


def time_luma_us(module: Module, frames: list[bytes]) -> float:
    """The faster of whole frames and its default."""
    return min(play(module, frames, segments, PASSES)[1] for segments in (None, DEFAULT_SEGMENTS))
