"""Drive OLED modules through oledrig, on a board or in simulation."""

from ._native import OledrigError, Status, version
from .luma import LumaSerial
from .rig import Finding, Power, Rig

__all__ = ["Finding", "LumaSerial", "OledrigError", "Power", "Rig", "Status", "version"]
