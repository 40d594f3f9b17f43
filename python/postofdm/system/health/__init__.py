# SPDX-License-Identifier: GPL-3.0-or-later
"""The checks of `postofdm doctor`.

They must run where GNU Radio or the bindings do not import, so at import they may use only the
standard library and the packages `system` and `inputs.errors`.
"""

import json
import sys
from collections.abc import Sequence
from dataclasses import asdict

from .. import bundled as bundled
from . import companion, foundations
from .finding import Finding

__all__ = ["Finding", "describe", "examine", "explain"]


def examine() -> list[Finding]:
    findings = [check() for check in foundations.PREREQUISITES]
    if all(finding.verdict != "failed" for finding in findings):
        findings.append(foundations.check_blocks())
    if all(finding.verdict != "failed" for finding in findings):
        findings.append(foundations.check_simd())
        findings += [check() for check in companion.CHECKS]
    return [*findings, foundations.check_packages()]


def describe(findings: Sequence[Finding]) -> str:
    lines = []
    for finding in findings:
        lines.append(f"{finding.verdict:<8} {finding.name:<9} {finding.detail}")
        if finding.remedy:
            lines.append(f"{'':<18} To mend it: {finding.remedy}")
    return "\n".join(lines)


def explain(error: ImportError, arguments: Sequence[str]) -> int:
    """Answers any command line when the command itself cannot be imported."""
    findings, problem = examine(), f"gr-postofdm cannot be imported: {error}"
    command = next((word for word in arguments if not word.startswith("-")), None)
    if "--json" in arguments:
        document = {"command": command, "exit_status": 1, "error": problem}
        print(
            json.dumps(document | {"warnings": [], "checks": list(map(asdict, findings))}, indent=2)
        )
    else:
        print(describe(findings), file=sys.stdout if command == "doctor" else sys.stderr)
    print(f"postofdm: {problem}", file=sys.stderr)
    return 1
