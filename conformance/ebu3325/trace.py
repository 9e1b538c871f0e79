"""The two-channel oscilloscope trace of clause 2.11."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from pytest_display import Array, Axis, InputError, Plot, Series, read_waveforms
from pytest_display.metrics.edges import Edge, first_edge

_LONGEST_MS = 1000
"""Sequence 9 flashes once a second."""
_DRAWN = 300


@dataclass(frozen=True)
class Trace:
    times_ms: Array
    channels: dict[str, tuple[Array, Edge]]

    @property
    def delay_ms(self) -> float:
        return self.channels["light"][1].time - self.channels["signal"][1].time

    def plot(self, title: str) -> Plot:
        """Each channel's highest sample in each stretch, so that a short pulse still shows."""
        starts = np.arange(0, len(self.times_ms), max(1, len(self.times_ms) // _DRAWN))
        times = self.times_ms[starts] - self.channels["signal"][1].time
        series = [
            Series(
                name,
                times,
                np.maximum.reduceat(100 * (values - edge.rest) / (edge.final - edge.rest), starts),
            )
            for name, (values, edge) in self.channels.items()
        ]
        series.append(Series("delay", [0, self.delay_ms], [50, 50], "guide"))
        return Plot(title, Axis("Time from the signal's edge, ms"), Axis("Level, % of final"), series)


def read_trace(path: Path, columns: tuple[int, int, int]) -> Trace:
    times, (signal, light) = read_waveforms(path, columns)
    # The signal's pulse may be one sample long, but a lone sample of light is interference.
    light = np.median([np.r_[light[:1], light[:-1]], light, np.r_[light[1:], light[-2:-1]]], axis=0)

    channels = {}
    for name, values in (("signal", signal), ("light", light)):
        try:
            channels[name] = values, first_edge(times, values)
        except ValueError as fault:
            remedy = "Record from before the flash until after it, and check the probe."
            raise InputError(f"the {name} {fault}", remedy=remedy, file=path) from None
    trace = Trace(times, channels)
    if trace.delay_ms < 0:
        remedy = "If the channels are the other way round, add columns: [1, 3, 2]."
        raise InputError("the light comes before the signal", remedy=remedy, file=path)
    if trace.delay_ms > _LONGEST_MS:
        remedy = "Time is taken as seconds: put any other unit into its heading, such as 'time (ms)'."
        raise InputError(f"the delay would be {trace.delay_ms / 1000:.3g} s", remedy=remedy, file=path)
    return trace
