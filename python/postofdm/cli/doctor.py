# SPDX-License-Identifier: GPL-3.0-or-later
"""Check GNU Radio, pybind11, numpy, the blocks, the SIMD level, GRC's paths and the Python
packages, and say how to mend what is wrong."""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from ..system import health
from .terminal import Outcome, Status, Terminal


def add_arguments(parser: ArgumentParser) -> None:
    """There are none."""


def run(args: Namespace, terminal: Terminal) -> Outcome:
    findings = health.examine()
    terminal.show(health.describe(findings))
    fields = {"checks": [asdict(finding) for finding in findings]}
    failed = [finding.name for finding in findings if finding.verdict == "failed"]
    if failed:
        return Outcome(fields, Status.FELL_SHORT, f"failed checks: {', '.join(failed)}")
    return Outcome(fields)
