# SPDX-License-Identifier: GPL-3.0-or-later
"""Show where other waveforms beat OFDM and where they do not, with pictures in which lost packets
are black stripes. Then send a picture through every built-in profile, over the channel that the
options describe. The result is a report for a browser."""

import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from .. import demo, profiles, sim
from ..demo import comparison
from ..files.atomic import make_folder, write_file
from ..files.streams import refuse_overwriting
from ..sim.results import CSV, JSON, REPORT
from .channel_options import add_channel_options, channel_block, channel_files, read_channel
from .terminal import Outcome, Terminal
from .transfer_report import signal_fields


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("postofdm-demo"),
        metavar="DIR",
        help="the folder for the report (default: %(default)s)",
    )
    parser.add_argument(
        "--story",
        action="append",
        choices=[*demo.STORIES, "none"],
        help="tell only this one; may be repeated (default: all)",
    )
    add_channel_options(parser, "eva", snr_db=11)


def run(args: Namespace, terminal: Terminal) -> Outcome:
    built_in = [profiles.load(name) for name in profiles.names()]
    channels = [channel_block(args, each.sample_rate, profiles.BURST_RMS**2) for each in built_in]
    settings = read_channel(args).settings() | {"snr_db": args.snr, "seed": args.seed}
    scenario = sim.load(comparison.scenario(profiles.names(), settings))
    names = {"report": REPORT, "csv": CSV, "json": JSON, "sent": "sent.png"}
    files = {role: str(args.out / name) for role, name in names.items()}
    refuse_overwriting(channel_files(args), files.values())
    make_folder(args.out)
    picture = demo.draw_picture()
    trials: list[demo.Trial] = []
    stories = [kind() for name, kind in demo.STORIES.items() if name in (args.story or [name])]
    tellings: list[demo.Telling] = []
    with terminal.bar("demo") as bar:
        for story in stories:
            bar(len(tellings), len(stories), story.name)
            tellings.append(demo.tell(story))
        for profile, (channel, _) in zip(built_in, channels, strict=True):
            bar(len(trials), len(built_in), profile.name)
            trials.append(demo.send_picture(picture, profile, channel))
            if trials[-1].activity.interrupted:
                raise KeyboardInterrupt
        curves = sim.run(
            scenario, warn=False, progress=lambda now: bar(now.points_done, now.points, "curves")
        )

    curves.save(args.out, comparison.page(tellings, picture, trials, curves))
    sent = _save(picture, Path(files["sent"]))
    results = [_result(t, _save(t.picture, args.out / f"{t.profile.name}.png")) for t in trials]
    told = [_tell(telling, args.out, terminal) for telling in tellings]
    terminal.show(f"Every profile: {sent} over {settings['name']} at {args.snr:g} dB SNR.\n")
    terminal.show_table(
        ["profile", "payload", ">Mbit/s", ">packets", ">lost", ">SNR dB", ">EVM dB", "picture"],
        map(_row, results),
    )
    terminal.show("\n".join(["", *comparison.caveats(built_in)]))
    terminal.show(f"Open {files['report']} in a browser.")
    return Outcome(
        {"files": files, "channel": channels[0][1], "profiles": results, "stories": told}
    )


def _tell(telling: demo.Telling, folder: Path, terminal: Terminal) -> dict[str, Any]:
    story, finding, sides = telling.story, telling.finding, {}
    paragraphs = [story.scene]
    for role, side in (("ofdm", telling.ofdm), ("rival", telling.rival)):
        entry = side.entry
        paragraphs.append(
            f"{entry.label}: {entry.profile.bit_rate / 1e6:.2f} Mbit/s; {entry.settings}."
        )
        sides[role] = {
            "label": entry.label,
            "settings": entry.settings,
            "conditions": entry.conditions,
            "bit_rate": entry.profile.bit_rate,
            "packets": side.packets,
            "packet_loss": side.loss,
            "picture": _save(side.picture, folder / f"{story.name}-{role}.png"),
        }
    lines = (
        textwrap.fill(text, 100, initial_indent="  ", subsequent_indent="  ")
        for text in [*paragraphs, finding.sentence]
    )
    terminal.show("\n".join([story.title, *lines, ""]))
    texts = {"name": story.name, "title": story.title, "scene": story.scene}
    return {**texts, "sentence": finding.sentence, "gain_db": finding.gain_db, **sides}


def _save(picture: demo.Picture, path: Path) -> str:
    write_file(path, demo.encode_png(picture))
    return str(path)


def _result(trial: demo.Trial, picture: str) -> dict[str, Any]:
    return {
        "name": trial.profile.name,
        "constellation": trial.profile.constellation,
        "code_rate": trial.profile.code_rate,
        "bit_rate": trial.profile.bit_rate,
        "packets": trial.packets,
        "packets_received": trial.received,
        "packets_missing": trial.packets - trial.received,
        "packet_loss": trial.loss,
        "missing": trial.missing,
        **signal_fields(trial.activity),
        "picture": picture,
    }


def _row(result: dict[str, Any]) -> list[str]:
    return [
        result["name"],
        f"{result['constellation']} {result['code_rate']}",
        f"{result['bit_rate'] / 1e6:.2f}",
        f"{result['packets_received']}/{result['packets']}",
        f"{result['packet_loss']:.1%}",
        *("-" if result[key] is None else f"{result[key]:.1f}" for key in ("snr_db", "evm_db")),
        result["picture"],
    ]
