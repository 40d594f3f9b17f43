# SPDX-License-Identifier: GPL-3.0-or-later
"""This module's codes as gr-fec's generic encoders and decoders, for its stock blocks."""

import re
from typing import Any

from ..inputs.errors import InputError, shown


def fec_encoder(code: str = "1/2", frame_bits: int | None = None) -> Any:
    """A fec.generic_encoder. Bits go in and out one in each byte.

    `code` is any `code_rate` of the link, such as "3/4" or "ldpc-8/15"; "rsc-" and generators, as
    in "rsc-1,5/7"; or a standard's LDPC code, as in "dvbt2-64800-1/2" or "atsc3-16200-10/15".
    `frame_bits` are the data bits of a frame: by default 2048, or those of the standard's code.
    """
    from ..bindings import fec_coders

    return fec_coders.encoder(_new_code(code, frame_bits))


def fec_decoder(code: str = "1/2", frame_bits: int | None = None, llr: bool = False) -> Any:
    """The fec.generic_decoder for a `fec_encoder`. Floats go in, positive for a 1.

    They may have any scale, unless `llr` says that they are true log-likelihood ratios.
    """
    from ..bindings import fec_coders

    return fec_coders.decoder(_new_code(code, frame_bits), llr)


def _new_code(code: str, frame_bits: int | None) -> Any:
    # It brings in gr-fec, which other users of the package need not wait for.
    from ..bindings import fec_coders

    if not isinstance(code, str):
        raise InputError(f"code is {shown(code)}, but must be a name such as 'ldpc-8/15'", "code")
    name, bits = code.strip().lower(), 2048 if frame_bits is None else frame_bits
    if name.startswith("rsc-"):
        return fec_coders.recursive_code(name.removeprefix("rsc-"), bits)
    if not (standard := re.fullmatch(r"(\w+)-(\d{1,9})-(.+)", name)):
        return fec_coders.link_code(name, bits)
    made = fec_coders.standard_code(standard[1], int(standard[2]), standard[3])
    if frame_bits not in (None, made.data_bits):
        raise InputError(
            f"frame_bits is {frame_bits}, but {name} has {made.data_bits}", "frame_bits"
        )
    return made
