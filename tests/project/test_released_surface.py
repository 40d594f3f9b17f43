# SPDX-License-Identifier: GPL-3.0-or-later
"""A program written for a release keeps working. If a test here fails, mend the code."""

import functools
import json

import pytest
import released_surface
from locations import FIXTURES

# Defaults that gave a wrong result, as they were and as they are.
CORRECTED = {
    # That many zeros left the last bursts in a HackRF's or a LimeSDR's queue.
    '"tail=2097152"': '"tail=5000000"',
    '"tail=2**21"': '"tail=5000000"',
}
RELEASES = [
    json.loads(
        functools.reduce(
            lambda text, pair: text.replace(*pair), CORRECTED.items(), path.read_text()
        )
    )
    for path in sorted(FIXTURES.glob("surface-*.json"))
]


def released(part):
    assert RELEASES
    return [entry for release in RELEASES for entry in release[part.__name__].items()]


def takes_the_old_calls(old, new):
    """Parameters are spelt "name", "name=default" and, if only a keyword gives them, "*name"."""

    def serves(before, now):
        name, has_default, _ = before.lstrip("*").partition("=")
        if has_default:
            return now.lstrip("*") == before.lstrip("*")
        return name in ("", now.lstrip("*").partition("=")[0])

    rest = list(new)
    for before in old:
        if before.startswith("*"):
            candidates = rest
        else:
            candidates = [now for now in rest[:1] if not now.startswith("*")]
        if (match := next((now for now in candidates if serves(before, now)), None)) is None:
            return False
        rest.remove(match)
    return all("=" in added for added in rest)


@pytest.mark.parametrize("part", released_surface.SETS, ids=lambda part: part.__name__)
def test_no_released_name_has_gone(part):
    now = part()
    gone = {place: set(names) - now.get(place, set()) for place, names in released(part)}
    assert {place: names for place, names in gone.items() if names} == {}


def test_every_released_call_still_fits():
    now = released_surface.python_arguments()
    broken = {
        name: (old, now.get(name))
        for name, old in released(released_surface.python_arguments)
        if name not in now or not takes_the_old_calls(old, now[name])
    }
    assert broken == {}


def test_stream_ports_keep_their_numbers():
    now = released_surface.grc_ports()
    for place, ports in released(released_surface.grc_ports):
        assert now[place][: len(ports)] == ports, place


@pytest.mark.parametrize(
    ("new", "fits"),
    [
        ("a b=1 *c=2", True),
        ("a=0 b=1 d=3 c=2", True),
        ("x b=1 *c=2", False),
        ("b=1 a *c=2", False),
        ("a b=2 *c=2", False),
        ("a b *c=2", False),
        ("a *b=1 *c=2", False),
        ("a b=1", False),
        ("a b=1 *c=2 *d", False),
    ],
)
def test_only_additions_pass(new, fits):
    assert takes_the_old_calls(["a", "b=1", "*c=2"], new.split()) == fits
