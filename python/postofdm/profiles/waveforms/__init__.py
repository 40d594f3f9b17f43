# SPDX-License-Identifier: GPL-3.0-or-later
"""The waveforms that a profile can name."""

from dataclasses import fields

from ...inputs.errors import shown
from ...inputs.settings import Table, bare_word
from ...inputs.text_files import is_file_name
from ...plugins import registry
from ..pulse import PULSE_PARAMETERS
from .ftn import Ftn
from .ofdm import Ofdm
from .oqam import Oqam
from .own import PLUGIN, OwnWaveform
from .pulse_shaped import PulseShaped
from .settings import WaveformSettings
from .ufofdm import Ufofdm

__all__ = ["WAVEFORM_KEYS", "WaveformSettings", "read_waveform"]

_KINDS: tuple[type[WaveformSettings], ...] = (Oqam, Ofdm, Ufofdm, Ftn, PulseShaped)
_OWN_KEYS = (field.name for kind in _KINDS if kind is not PulseShaped for field in fields(kind))
WAVEFORM_KEYS = tuple(dict.fromkeys(("name", *_OWN_KEYS, *PULSE_PARAMETERS)))
registry.reserve("waveform", [kind.name for kind in _KINDS])


def read_waveform(table: Table, fft_size: int) -> WaveformSettings:
    kinds = {kind.name: kind for kind in _KINDS}
    name = table.value("name")
    is_built_in = bare_word(str(name)) in map(bare_word, kinds)
    if not is_built_in and isinstance(name, str) and registry.find_waveform(name):
        settings: WaveformSettings = OwnWaveform.read(table, fft_size)
    else:
        if not is_built_in:
            _refuse_missing_plugin(table, str(name))
            kinds |= dict.fromkeys(registry.waveform_names(), OwnWaveform)
        settings = kinds[table.choice("name", kinds)].read(table, fft_size)
    table.finish()
    return settings


def _refuse_missing_plugin(table: Table, name: str) -> None:
    plugin = table.value(PLUGIN, name if is_file_name(name) else "")
    if plugin:
        table.fail(
            f"the waveform {shown(name)} needs the plug-in {shown(plugin)}, which is not loaded; "
            "if you trust it, give its file with --plugin, or install its package",
            "name",
        )
