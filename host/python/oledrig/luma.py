"""Runs an unchanged luma.oled device on a rig or the simulator."""

from typing import Any, Iterable, Optional

from .rig import PathText, Power, Rig


class LumaSerial:
    """A luma serial interface: `ssd1322(LumaSerial("ssd1322", "sim"))`.

    It powers and resets the module, and leaves every byte to luma. The arguments are Rig's. When luma
    cleans up, the module is powered down, unless `persist` is set as it would be on the device.
    """

    def __init__(self, panel: PathText, device: Optional[str] = None, *, persist: bool = False,
                 **options: Any) -> None:
        self.rig = Rig(panel, device, power=Power.BARE, **options)
        self.persist = persist

    def command(self, *values: int) -> None:
        self.rig.write_command(values)
        self.rig.flush()

    def data(self, values: Iterable[int]) -> None:
        self.rig.write_data(values)
        self.rig.flush()

    def cleanup(self) -> None:
        if self.rig.closed:
            return
        with self.rig:
            if not self.persist:
                self.rig.power_down()
