# SPDX-License-Identifier: GPL-3.0-or-later
"""Design a non-uniform constellation: the points with the highest BICM capacity at one Es/N0."""

import math
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np

from ... import constellations
from ...constellations.capacity import CHANNELS, HIGHEST_SNR_DB, LOWEST_SNR_DB
from ...constellations.own import checked_suffix
from ...files.atomic import AtomicFile
from ...inputs.errors import InputError
from ..terminal import Outcome, Terminal
from .conditions import add_noise_options, esn0_over_snr_db


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, required=True, metavar="FILE", help="a .json, .csv or .npy file"
    )
    parser.add_argument(
        "--points", type=int, default=64, metavar="N", help="8 to 4096 (default: 64)"
    )
    channel = parser.add_argument_group("channel")
    add_noise_options(channel, "1 dB above Shannon's limit for a code of rate 2/3")
    channel.add_argument(
        "--channel",
        type=str.lower,
        choices=CHANNELS,
        default="awgn",
        help="white noise, or an independent gain for each cell (default: awgn)",
    )
    parser.add_argument(
        "--dimensions",
        type=int,
        choices=(1, 2),
        default=2,
        help="1 for the same levels on both axes, 2 for a free quadrant (default: 2)",
    )
    parser.add_argument(
        "--starts",
        type=int,
        metavar="N",
        help="the shapes from which the search begins (default: about 50, fewer for large sizes)",
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="(default: 0)")


def run(args: Namespace, terminal: Terminal) -> Outcome:
    if not 8 <= args.points <= 4096:
        raise InputError(f"--points is {args.points}, but must be a power of two from 8 to 4096")
    esn0_db = _read_esn0_db(args)
    # A file that cannot be written is refused before the work.
    checked_suffix(args.out)
    AtomicFile(args.out).close()

    start = time.perf_counter()
    with terminal.bar("nuc") as bar:
        points = constellations.design_nuc(
            args.points, esn0_db, args.channel, args.dimensions, args.starts, args.seed, bar
        )
    capacity = constellations.bicm_capacity(points, esn0_db, args.channel)
    design = {
        "points": args.points,
        "dimensions": args.dimensions,
        "esn0_db": esn0_db,
        "channel": args.channel,
        "seed": args.seed,
        "capacity": capacity,
    }
    constellations.save(args.out, points, design)
    seconds = time.perf_counter() - start

    others = _standard_capacities(args.points, esn0_db, args.channel, capacity)
    terminal.show(
        f"{args.points} points for {args.channel} at Es/N0 {esn0_db:g} dB, in {seconds:.1f} s: "
        f"{args.out}\n"
    )
    rows = ([name, f"{value:.4f}"] for name, value in {"designed": capacity, **others}.items())
    terminal.show_table(["constellation", ">BICM capacity (bits a cell)"], rows)
    fields = {"files": {"constellation": str(args.out)}, **design}
    return Outcome(
        fields | {"channel": {"name": args.channel}, "compared": others, "seconds": seconds}
    )


def _read_esn0_db(args: Namespace) -> float:
    if args.snr is None and args.esn0 is None:
        return round(10 * math.log10(args.points ** (2 / 3) - 1) + 1, 1)
    flag, given, shift = "--esn0", args.esn0, 0.0
    if args.snr is not None:
        flag, given, shift = "--snr", args.snr, round(esn0_over_snr_db(), 2)
    low, high = LOWEST_SNR_DB - shift, HIGHEST_SNR_DB - shift
    if not low <= given <= high:
        raise InputError(f"{flag} is {given:g}, but must be from {low:g} to {high:g}")
    return float(given + shift)


def _standard_capacities(size: int, esn0_db: float, channel: str, ours: float) -> dict[str, float]:
    """Those of square QAM, and of the best ATSC 3.0 constellation for a rate near this one."""
    bits = size.bit_length() - 1
    if bits % 2:
        return {}
    nearest = min(max(round(15 * ours / bits), 3), 12)
    by_rate = {
        f"ATSC 3.0, {rate}/15": constellations.bicm_capacity(
            constellations.atsc3(size, rate), esn0_db, channel
        )
        for rate in range(nearest - 1, nearest + 2)
    }
    best = max(by_rate, key=by_rate.__getitem__)
    ranks = np.arange(math.isqrt(size))
    levels = np.argsort(ranks ^ ranks >> 1) - ranks.mean()
    square = constellations.bicm_capacity(
        np.add.outer(levels, 1j * levels).ravel(), esn0_db, channel
    )
    return {best: by_rate[best], "square QAM": square}
