# SPDX-License-Identifier: GPL-3.0-or-later
"""The Python side of driver=postofdm_sim: where its module is, and channels by name."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..channels.channel import Channel, by_name
from ..channels.propagation import Propagation
from ..inputs.errors import InputError
from ..system import installation
from .device_names import SoapyName

_SEARCH_PATH = "SOAPY_SDR_PLUGIN_PATH"
_CHANNEL_KEYS = ("doppler", "delay_spread", "k_factor_db", "los_doppler")
_FAULT_KEYS = ("carrier_leak_db", "gain_step_db", "gain_step_rate")


def add_to_search_path() -> None:
    """Let SoapySDR find the module, if it lies where SoapySDR does not look."""
    folder = installation.private_soapy_folder()
    folders = [name for name in os.environ.get(_SEARCH_PATH, "").split(os.pathsep) if name]
    if folder and folder.resolve() not in (Path(name).resolve() for name in folders):
        os.environ[_SEARCH_PATH] = os.pathsep.join([*folders, str(folder)])


def with_named_channel(name: SoapyName, sample_rate: float) -> SoapyName:
    """Spells out an argument such as channel=eva, which the module does not know, as paths."""
    arguments = dict(name.arguments)
    if "channel" not in arguments:
        return name
    settings: dict[str, object] = {"doppler_spectrum": arguments.pop("doppler_spectrum", None)}
    for key in arguments.keys() & _CHANNEL_KEYS:
        text = arguments.pop(key)
        try:
            settings[key] = float(text)
        except ValueError:
            raise InputError(f"{key} is {text!r}, but must be a number") from None
    channel = by_name(arguments.pop("channel"), **settings)
    return SoapyName(arguments | path_arguments(channel, sample_rate))


def path_arguments(channel: Channel, sample_rate: float) -> dict[str, str]:
    """The device arguments that stand for a channel's paths."""
    propagation = channel.propagation
    if not isinstance(propagation, Propagation) or propagation.erasures is not None:
        raise InputError(f"the simulated radio has no channel {propagation.name}")
    if propagation.doppler is None:
        return {}
    paths = propagation.paths(sample_rate)
    return {
        "delays": _listed(paths.delays / sample_rate),
        "powers": _listed(paths.powers),
        "k_factors": _listed(paths.k_factors),
        "doppler": f"{propagation.doppler:.9g}",
        "doppler_spectrum": str(propagation.doppler_spectrum),
        "los_doppler": f"{propagation.los_doppler or 0:.9g}",
    }


def channel_arguments(channel: Channel, sample_rate: float) -> dict[str, str]:
    """The same with the interference, and the few faults that the radio takes in these terms."""
    faults = channel.front_end.to_dict()
    if faults.keys() - _FAULT_KEYS:
        raise InputError("a radio has front-end faults of its own; leave those options out")
    settings = faults | channel.interference.to_dict()
    return path_arguments(channel, sample_rate) | {
        key: _listed(value if isinstance(value, list) else [value])
        for key, value in settings.items()
    }


def _listed(values: Iterable[float]) -> str:
    return ";".join(f"{value:.9g}" for value in values)
