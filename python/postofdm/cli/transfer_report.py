# SPDX-License-Identifier: GPL-3.0-or-later
"""What link, tx and rx tell about a transfer, while it runs and afterwards."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from ..files.streams import output_label
from ..profiles import Profile
from ..transfer.flowgraphs import MEASURES, Activity, RadioCounts
from ..transfer.incoming import IncomingFile, Receipt
from ..transfer.interference_tally import InterferenceTally
from ..transfer.packets import Manifest
from .terminal import Outcome, Status, Terminal, counted

_MOST_RUNS_SHOWN = 20


def file_fields(manifest: Manifest | None) -> dict[str, Any]:
    """The JSON fields that describe the file; null if nothing is known of it."""
    return {
        "bytes": manifest and manifest.length,
        "digest": manifest and manifest.digest.hex(),
        "packets": manifest and manifest.packets,
        "chunk_bytes": manifest and manifest.chunk_bytes,
    }


def sending_fields(profile: Profile, activity: Activity) -> dict[str, Any]:
    return {
        "constellation": profile.constellation,
        "code_rate": profile.code_rate,
        "packet_bytes": profile.packet_bytes,
        "packets_sent": activity.sent,
    }


def signal_fields(activity: Activity) -> dict[str, Any]:
    return {
        **{name: activity.mean(name) for name in MEASURES},
        "receiver": activity.counters,
        "interference": asdict(activity.interference),
    }


def radio_note(activity: Activity) -> str:
    """The radio's part of the text beside a progress bar."""
    radio, parts = activity.radio or RadioCounts(), [""]
    if radio.clipping is not None:
        parts.append(f"clipping {radio.clipping:.2%}")
    for count, noun in ((radio.overflows, "overflow"), (radio.underflows, "underflow")):
        if count is not None:
            parts.append(counted(count, noun))
        elif noun == "overflow" and radio.clipping is not None:
            parts.append("overflows unknown")
    return ", ".join(parts)


def reception_note(incoming: IncomingFile, activity: Activity) -> str:
    """The text beside a progress bar."""
    snr, leader = activity.recent_snr_db, incoming.leader
    if leader is None or snr is None:
        note = f"no packet in {activity.counters['samples']:,} samples"
    else:
        note = f"{len(leader.numbers):,}/{leader.manifest.packets:,} packets, SNR {snr:.1f} dB"
    return note + radio_note(activity)


def reception_outcome(
    terminal: Terminal,
    output: str,
    profile: Profile,
    receipt: Receipt,
    activity: Activity,
    own_fields: dict[str, Any],
    diagnosis: str | None = None,
) -> Outcome:
    """Tell how a reception ended, and make its JSON document. `diagnosis` replaces guesswork."""
    terminal.warn(*receipt.warnings)
    if receipt.ignored and receipt.manifest:
        terminal.warn(f"ignored {counted(receipt.ignored, 'packet')} not of this file")
    if activity.counters["packets"]:
        terminal.say(_signal_summary(activity))
    if activity.interference.packets:
        terminal.say(_interference_summary(activity.interference))
    fields = {
        "profile": profile.name,
        "output": output,
        "complete": receipt.complete,
        **file_fields(receipt.manifest),
        "packets_received": receipt.received,
        "packets_missing": receipt.manifest and receipt.manifest.packets - receipt.received,
        "packets_repeated": receipt.duplicates,
        "packets_ignored": receipt.ignored,
        "missing": receipt.missing,
        "partial": receipt.partial and str(receipt.partial),
        **signal_fields(activity),
        "seconds": activity.seconds,
        "interrupted": activity.interrupted,
        **own_fields,
    }
    if receipt.complete and receipt.manifest:
        terminal.say(
            f"Received {counted(receipt.manifest.length, 'byte')} in "
            f"{counted(receipt.received, 'packet')} into {output_label(output)}; "
            "the digest matches."
        )
        return Outcome(fields)
    problem = _shortfall(receipt, profile, activity, diagnosis)
    if receipt.partial:
        problem += f". What arrived is in {receipt.partial}; {output_label(output)} was not written"
    cause = early_end(activity)
    return Outcome(fields, Status.FELL_SHORT, f"{cause}; {problem}" if cause else problem)


def early_end(activity: Activity) -> str | None:
    """Why a run ended before its time, if it did."""
    failure = activity.radio.failure if activity.radio else None
    return "interrupted" if activity.interrupted else failure


def _signal_summary(activity: Activity) -> str:
    snr, evm, offset, clock, level = (activity.mean(name) or 0.0 for name in MEASURES)
    return (
        f"SNR {snr:z.1f} dB, EVM {evm:z.1f} dB, level {level:z.1f} dB, "
        f"carrier offset {offset:z.0f} Hz, "
        f"clock offset {clock:z.1f} ppm; {_failures(activity)}."
    )


def _interference_summary(met: InterferenceTally) -> str:
    kinds = []
    if met.packets_with_tones:
        kinds.append(
            f"up to {counted(met.tones, 'tone')} in {counted(met.packets_with_tones, 'packet')}, "
            f"at worst {met.tone_db:+z.1f} dB against the bursts, "
            f"the strongest at {(met.tone_hz or 0) / 1e3:+z.1f} kHz"
        )
    if met.packets_with_pulses:
        kinds.append(
            f"{counted(met.pulses, 'pulse')} in {counted(met.packets_with_pulses, 'packet')}"
        )
    if met.packets_with_gain_steps:
        kinds.append(
            f"gain steps of up to {met.gain_step_db:+.1f} dB "
            f"in {counted(met.packets_with_gain_steps, 'packet')}"
        )
    if met.packets_with_noisy_cells:
        kinds.append(f"noisy carriers or rows in {counted(met.packets_with_noisy_cells, 'packet')}")
    return f"Interference: {'; '.join(kinds)}."


def _failures(activity: Activity) -> str:
    headers, payloads = (activity.counters[f"{kind}_failures"] for kind in ("header", "crc"))
    return f"{counted(headers, 'header')} and {counted(payloads, 'payload')} failed their check"


def _shortfall(
    receipt: Receipt, profile: Profile, activity: Activity, diagnosis: str | None
) -> str:
    if receipt.manifest is None:
        return f"no file was received: {_what_was_seen(profile, activity, diagnosis)}"
    if not receipt.missing:
        return "every packet arrived, but the file does not match its digest"
    total = receipt.manifest.packets
    return f"missing {total - receipt.received:,} of {total:,} packets: {_runs(receipt.missing)}"


def _what_was_seen(profile: Profile, activity: Activity, diagnosis: str | None) -> str:
    counters = activity.counters
    if counters["packets"]:
        return f"{counted(counters['packets'], 'packet')} arrived, but none that could be used"
    if counters["crc_failures"]:
        return f"{_failures(activity)}. {diagnosis or 'The signal is too weak or too distorted'}"
    if unknown := counters["unsupported_headers"]:
        return (
            f"{counted(unknown, 'burst')} had a code, constellation or version that is not known "
            "here; the sender may have a --plugin, points of its own or a later release"
        )
    seen = (
        f"{counted(counters['samples'], 'sample')} held no readable burst of the profile "
        f"{profile.name} ({counted(counters['detections'], 'detection')})"
    )
    if diagnosis:
        return f"{seen}. {diagnosis}"
    if counters["detections"]:
        return f"{seen}; the signal is too weak, or was sent with another --profile"
    reach = profile.max_offset * profile.carrier_spacing / 1e3
    cure = " A larger --ppm searches further" if activity.radio else ""
    return f"{seen}; is the signal there, and within {reach:.4g} kHz of the centre?{cure}"


def _runs(runs: Sequence[tuple[int, int]]) -> str:
    shown = [str(first) if first == last else f"{first}-{last}" for first, last in runs]
    text = ", ".join(shown[:_MOST_RUNS_SHOWN])
    return text if len(runs) <= _MOST_RUNS_SHOWN else f"{text}, ... (--json lists them all)"
