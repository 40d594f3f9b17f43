# SPDX-License-Identifier: GPL-3.0-or-later
"""Pinchon and Siohan's perfect-reconstruction FMT filters: Tables 1 to 3 and Figures 7 to 9."""

from collections.abc import Iterator

from .. import pulses
from ..pulses import PulsePair, analysis
from . import Chart, Experiment, Figure, target

TOLERANCE = 2e-7
_BY_DEGREE = Chart("Table 3, by FFT size and hop", "Degree", "Localisation")
EXAMPLES = ((40, 58), (40, 68))
# By representation and degree, for the two examples. The paper prints 0.8533307 for CR4, d = 2 at
# (40, 68), a slip: CR3 and CR4 span the same filters.
TABLE_1 = {
    (1, None): (0.8553027, 0.9371121),
    (1, 2): (0.8021287, 0.8625798),
    (2, 2): (0.8021287, 0.8625798),
    (3, 2): (0.7970992, 0.8253963),
    (4, 2): (0.7970992, 0.8533307),
    (5, 1): (0.7970805, 0.8253712),
    (6, 1): (0.7970805, 0.8253712),
    (1, 5): (0.8553006, 0.9371045),
    (2, 5): (0.8553007, 0.9371045),
    (3, 5): (0.8533307, 0.9296053),
    (4, 5): (0.8533307, 0.9296053),
    (5, 3): (0.8551227, 0.9352910),
    (6, 3): (0.8550895, 0.9347470),
}
MISPRINT = (4, 2, (40, 68))
TABLE_2 = {
    1: (0.7965006, 0.8239771),
    2: (0.7901057, 0.8198295),
    3: (0.7965006, 0.8239771),
    4: (0.7863118, 0.8153444),
}
# CF2N, and then the degrees 2 to 7. The last four lattices are LTE's two, P1901's and DVB-T2's.
TABLE_3 = {
    (40, 58): (0.7965006, 0.8021287, 0.8548504, 0.8549569, 0.8553007, 0.8553022, 0.8553026),
    (40, 68): (0.8239771, 0.8625798, 0.9360846, 0.9362178, 0.9371046, 0.9371116, 0.9371118),
    (128, 137): (0.3967366, 0.3989285, 0.4016335, 0.4016515, 0.4016572, 0.4016573, 0.4016573),
    (2048, 2192): (0.3903139, 0.3905006, 0.3940837, 0.3941222, 0.3941396, 0.3941399, 0.3941400),
    (8192, 10296): (0.6827997, 0.6829892, 0.7057080, 0.7058168, 0.7059988, 0.7060006, 0.7060008),
    (32768, 33792): (0.2625591, 0.2625959, 0.2643995, 0.2644241, 0.2644313, 0.2644313, 0.2644313),
}
# By lattice and overlap.
FIGURES = {
    (128, 255, 1): 0.9055301,
    (128, 255, 2): 0.9738691,
    (128, 137, 1): 0.3081945,
    (2048, 2192, 1): 0.2929856,
}


def _fmt(quick: bool) -> Iterator[Figure]:
    errors = []

    def figure(label: str, printed: float, pair: PulsePair, required: bool = True) -> Figure:
        errors.append(analysis.reconstruction_error(pair))
        label = f"{label}, ({pair.fft_size}, {pair.hop})"
        ours = analysis.localisation(pair.tx)
        if pair.design["method"] == "cf2n":
            return Figure(label, printed, ours, "", TOLERANCE)
        return Figure(label, printed, ours, "", TOLERANCE, "at least", required=required)

    for (representation, degree), row in TABLE_1.items():
        for lattice, printed in zip(EXAMPLES, row, strict=True):
            label = f"CR{representation}, d = {degree}" if degree else "free angles"
            pair = pulses.design_fmt(*lattice, 2, degree, representation)
            if (representation, degree, lattice) == MISPRINT:
                yield figure(f"Table 1: {label}, as misprinted", printed, pair, required=False)
                label, printed = f"{label}, as CR3", TABLE_1[3, 2][1]
            yield figure(f"Table 1: {label}", printed, pair)
    for representation, row in TABLE_2.items():
        for lattice, printed in zip(EXAMPLES, row, strict=True):
            pair = pulses.cf2n(*lattice, representation)
            yield figure(f"Table 2: CF2N with CR{representation}", printed, pair)
    for lattice, column in TABLE_3.items():
        yield figure("Table 3: CF2N", column[0], pulses.cf2n(*lattice))
        for degree in (5,) if quick else range(2, 8):
            pair = pulses.design_fmt(*lattice, degree=degree)
            found = figure(f"Table 3: d = {degree}", column[degree - 1], pair)
            yield found.on(_BY_DEGREE, str(lattice), degree)
    for (fft_size, hop, overlap), printed in FIGURES.items():
        pair = pulses.design_fmt(fft_size, hop, overlap)
        yield figure(f"Figures 7 to 9: overlap {overlap}", printed, pair)
    yield target("the largest reconstruction error", "at most", 1e-12, max(errors))


EXPERIMENTS = [Experiment("design-fmt", "the localisation of perfect-reconstruction FMT", _fmt)]
