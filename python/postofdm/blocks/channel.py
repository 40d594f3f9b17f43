# SPDX-License-Identifier: GPL-3.0-or-later
"""A whole channel as one GNU Radio block."""

import threading
from typing import Any

import numpy as np
from gnuradio import gr

from ..bindings import channel_blocks
from ..channels.channel import Channel, ChannelSpec, by_name
from ..channels.description import Stage
from ..inputs.errors import InputError
from .own_channel import own_channel

_PASS_THROUGH = Stage("dc_offset", {"offset": 0})
# Only the last block needs room for a whole burst.
_INNER_BUFFER_SAMPLES = 2**16


class channel_model(gr.hier_block2):
    """Propagation, interference, noise and front-end faults in physical units, complex in and out.

    `channel` is a Channel, a name, a file, a function or taps. `settings` are its further keys.
    `snr_db` is `signal_power` over the noise power in the whole sample rate; None adds no noise.
    """

    def __init__(
        self,
        channel: ChannelSpec,
        sample_rate: float,
        signal_power: float | None = None,
        snr_db: float | None = None,
        seed: int = 0,
        **settings: Any,
    ) -> None:
        channel = by_name(channel, **settings)
        ports = gr.io_signature(1, 1, gr.sizeof_gr_complex)
        super().__init__("channel_model", ports, ports)
        self.channel = channel
        self._conditions: dict[str, Any] = {
            "sample_rate": sample_rate,
            "signal_power": signal_power,
            "snr_db": snr_db,
            "seed": seed,
        }
        self._update_lock = threading.Lock()
        self._stages = channel.stages(**self._conditions) or [_PASS_THROUGH]
        self._blocks = [_block_class(stage.name)(**stage.arguments) for stage in self._stages]
        for block in self._blocks[:-1]:
            block.set_min_output_buffer(0, _INNER_BUFFER_SAMPLES)
        self.connect(self, *self._blocks, self)

    def update(self, **changes: Any) -> None:
        """Change snr_db, signal_power, doppler, erasures, interference or a fault while running.

        Noise, interference and faults must have been there from the start, however weak.
        """
        with self._update_lock:
            conditions = {key: changes.get(key, old) for key, old in self._conditions.items()}
            settings = {key: new for key, new in changes.items() if key not in conditions}
            channel = Channel.from_dict(self.channel.settings() | settings)
            stages = channel.stages(**conditions) or [_PASS_THROUGH]
            refusal = (
                f"{', '.join(changes)} cannot be changed so in a channel_model once it is made"
            )
            if _outline(stages) != _outline(self._stages):
                raise InputError(f"{refusal}: give it a value other than None from the start")
            calls = [
                (getattr(block, f"set_{key}", None), value)
                for block, old, new in zip(self._blocks, self._stages, stages, strict=True)
                for key, value in new.arguments.items()
                if not np.array_equal(value, old.arguments[key])
            ]
            if any(setter is None for setter, _ in calls):
                raise InputError(
                    f"{refusal}: its paths, spectrum and seed are fixed, as is the timing of "
                    "pulses and gain steps"
                )
            for setter, value in calls:
                if setter is not None:
                    setter(value)
            self.channel, self._conditions, self._stages = channel, conditions, stages


def _block_class(name: str) -> Any:
    return own_channel if name == "own_channel" else getattr(channel_blocks, name)


def _outline(stages: list[Stage]) -> list[tuple[str, int]]:
    """Which blocks there are, and with how many tones."""
    return [(stage.key, len(stage.arguments.get("frequencies", ()))) for stage in stages]
