# SPDX-License-Identifier: GPL-3.0-or-later
"""The designs, apart from the published tables, which test_reproduce.py runs."""

from dataclasses import replace

import numpy as np
import pulse_models as model
import pytest
from gnuradio.postofdm import pulses
from gnuradio.postofdm.channels import Scattering
from gnuradio.postofdm.pulses import analysis
from gnuradio.postofdm.pulses.design import hermite_lattice
from gnuradio.postofdm.pulses.design.ping_pong import PingPong
from gnuradio.postofdm.reproduce.models.pops import best_partner
from waveform_models import turn

CHANNEL = Scattering(range(6), 0.7 ** np.arange(6), 1.2e-3)


def sinr(pair, channel=CHANNEL, snr_db=None):
    return analysis.sinr_db(pair, channel, snr_db)


@pytest.mark.parametrize(("size", "excess"), [(s, e) for s in (4, 9, 10) for e in range(1, s)])
def test_any_angles_reconstruct_perfectly(size, excess):
    angles = np.random.default_rng(size).uniform(-4, 4, (2, excess))
    taps = pulses.fmt_from_angles(size, size + excess, *angles).tx
    for row, wanted in ((0, 1), (1, 0)):
        products = taps * model.at(taps, np.arange(len(taps)) + row * (size + excess))
        assert [products[k::size].sum() for k in range(size)] == pytest.approx([wanted] * size)


def test_drrc_is_its_formula():
    rise = np.sin(np.arange(1, 4) * np.pi / 8)
    assert pulses.drrc(8, 11).tx == pytest.approx([*rise, *[1] * 5, *rise[::-1]])


@pytest.mark.parametrize("hop", [33, 34, 40, 63])
@pytest.mark.parametrize(("overlap", "closed_form"), [(1, pulses.drrc), (2, pulses.cf2n)])
def test_more_freedom_localises_better(hop, overlap, closed_form):
    designs = [pulses.design_fmt(32, hop, overlap, degree) for degree in (2, 5, None)]
    found = [analysis.localisation(pair.tx) for pair in [closed_form(32, hop), *designs]]
    assert np.diff(found).min() > -1e-9
    assert {len(pair.tx) for pair in designs} == {overlap * hop}


def test_a_dense_eigensolver_cannot_improve_on_pops():
    pair = pulses.design_pops_for(CHANNEL, 32, 40, 100, starts=1)
    rx = best_partner(pair.tx, 32, 40, pair.rx_offset, CHANNEL)
    assert sinr(replace(pair, rx=rx)) == pytest.approx(sinr(pair), abs=1e-3)


def test_a_longer_pulse_at_either_end_is_no_worse():
    fast, found = Scattering([0, 1], [1, 1], 2.4e-3), {}
    for lengths in ((60, 60), (60, 120), (120, 60)):
        pair = pulses.design_pops_for(fast, 32, 40, lengths, starts=2)
        found[len(pair.tx), len(pair.rx)] = sinr(pair, fast)
    assert found[60, 120] == pytest.approx(found[120, 60], abs=0.05)
    assert found[60, 60] - 0.01 < found[60, 120]
    assert found[60, 120] < pulses.pops_bound_db(fast, 32, 40, (60, 120))


def test_short_pulses_beat_ofdm_on_paths_between_samples():
    channel = Scattering.of("etu", 1.92e6)
    ofdm = analysis.well_timed(pulses.cp_ofdm(128, 137), channel)
    assert sinr(pulses.design_pops_for(channel, 128, 137, 137, starts=2), channel) > sinr(
        ofdm, channel
    )


@pytest.mark.parametrize("paths", [3, 90])
def test_the_iteration_sees_the_exact_sinr(paths):
    channel = Scattering(np.arange(paths) + 0.25, 0.95 ** np.arange(paths), 1e-3, k_factors=[2])
    pair = model.random_pair(np.random.default_rng(1), 64, 80, 150, 150, 9)
    smooth = replace(pair, tx=pair.tx.cumsum() * np.hanning(150), rx=np.hanning(150))
    game = PingPong(64, 80, (150, 150), channel.clusters(150), 0.01)
    value, _, _ = game.cost(smooth.tx, smooth.rx, 9)
    assert -10 * value / np.log(10) == pytest.approx(sinr(smooth, channel, 20), abs=2e-3)


def test_one_path_reaches_the_bound():
    alone = Scattering([3], [1], 1e-3)
    pair = pulses.design_pops_for(alone, 32, 40, 40)
    assert pair.rx_offset == 3
    assert sinr(pair, alone) == pytest.approx(pulses.pops_bound_db(alone, 32, 40, 40), abs=0.01)


def test_a_design_for_noise_is_better_in_noise():
    echoes = Scattering(range(9), np.ones(9), 2e-4)
    clean, noisy = (pulses.design_pops_for(echoes, 32, 40, 40, snr, starts=1) for snr in (None, 10))
    assert sinr(noisy, echoes, 10) > sinr(clean, echoes, 10) + 0.2
    assert sinr(clean, echoes) > sinr(noisy, echoes) + 3


def test_a_given_offset_is_kept_and_the_search_beats_it():
    fixed, searched = (
        pulses.design_pops_for(CHANNEL, 32, 40, 40, rx_offset=n, starts=1) for n in (4, None)
    )
    assert fixed.rx_offset == 4
    assert sinr(searched) > sinr(fixed) + 0.2


def test_a_late_channel_moves_only_the_offset():
    early = pulses.design_pops_for(CHANNEL, 32, 40, 40, starts=1)
    late = pulses.design_pops_for(
        replace(CHANNEL, delays=CHANNEL.delays + 100), 32, 40, 40, starts=1
    )
    assert late.rx_offset == early.rx_offset + 100


def test_the_leakage_limit_holds_and_costs_little():
    free = pulses.design_pops_for(CHANNEL, 32, 40, 120, starts=1)
    for limit in (-40, -70):
        assert analysis.leakage_db(free, 4) > limit + 2
        pair = pulses.design_pops_for(
            CHANNEL, 32, 40, 120, starts=1, max_leakage_db=limit, leakage_beyond=4
        )
        assert limit - 1 < analysis.leakage_db(pair, 4) < limit + 0.01
        assert sinr(free) - 2 < sinr(pair) < sinr(free) + 0.05


def test_random_starts_follow_the_seed_and_progress_runs_up():
    shares = []
    first = pulses.design_pops_for(CHANNEL, 16, 20, 30, starts=6, seed=3, progress=shares.append)
    assert first == pulses.design_pops_for(CHANNEL, 16, 20, 30, starts=6, seed=3)
    assert shares == sorted(shares) and (shares[0], shares[-1]) == (0, 1)


def test_hermite_ambiguities_are_their_integrals():
    orders, times = range(0, 10, 2), np.arange(-700, 701) / 100
    early, late = (hermite_lattice.hermite_functions(orders, times + x) for x in (-0.35, 0.35))
    integrals = early * turn(0.4 * times) @ late.T / 100
    ours = hermite_lattice.cross_ambiguities(orders, [0.7 - 0.4j])[..., 0]
    assert ours == pytest.approx(integrals, abs=1e-12)


def test_sampled_hermite_pulses_keep_their_sir():
    many_paths = Scattering(range(40), 0.8 ** np.arange(40), 2e-4)
    pair = pulses.design_hermite(many_paths, 128, 160, biorthogonal=False, starts=1)
    unit, shifts = np.sqrt(128 * 160), np.cos(np.pi * (np.arange(6) + 0.5) / 6) * 2e-4
    delays = (many_paths.delays - pair.rx_offset) / unit, many_paths.powers
    spread = hermite_lattice.Spread.separable(delays, (shifts * unit, np.ones(6)))
    lattice = hermite_lattice.HermiteLattice(range(0, 22, 2), 0.8, spread)
    best = lattice.sinr_db(*lattice.optimise(False, 1))
    assert best - 0.15 < sinr(pair, many_paths) < best + 0.01
    assert np.array_equal(pair.tx, pair.rx)


def test_hermite_variants():
    exact = pulses.design_hermite(CHANNEL, 32, 40, starts=3)
    taylor = pulses.design_hermite(CHANNEL, 32, 40, starts=1, taylor=True)
    assert sinr(exact) - 0.5 < sinr(taylor) < sinr(exact) + 0.05
    short = pulses.design_hermite(CHANNEL, 32, 40, 80 + len(exact.tx) % 2, starts=3)
    margin = (len(exact.tx) - len(short.tx)) // 2
    cut = replace(exact, tx=exact.tx[margin:-margin], rx=exact.rx[margin:-margin])
    assert sinr(short) > sinr(cut) + 1


def test_the_best_balance_is_that_of_a_full_search():
    channel = Scattering.of("eva", 7.68e6, doppler=300)

    def make(size):
        return pulses.drrc(size, size * 9 // 8)

    found = pulses.best_balance(make, channel)
    sizes = (64, 96, 128, 192, 256, 384, 512, 768, 1024)
    best = max(sizes, key=lambda size: sinr(analysis.well_timed(make(size), channel), channel))
    assert next(iter(found)) == best not in (64, 1024)


def test_a_codebook_picks_the_pair_of_a_similar_channel(tmp_path):
    channels = [CHANNEL.scaled(2, 0.1), CHANNEL, CHANNEL.scaled(0.2, 2)]
    book = pulses.Codebook.design(
        lambda c: pulses.design_pops_for(c, 32, 40, 80, starts=1), channels
    )
    files = [tmp_path / f"{index}.json" for index in range(3)]
    for pair, path in zip(book.pairs, files, strict=True):
        pulses.save_pair(path, pair)
    loaded = pulses.Codebook.load(files)
    for channel, pair in zip(channels, book.pairs, strict=True):
        similar = channel.scaled(0.9, 1.2)
        assert loaded.nearest(similar) == loaded.best(similar) == pair


WIDE = Scattering(range(60), 0.8 ** np.arange(60), 4e-3)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        (lambda: pulses.design_fmt(64, 64), "hop is 64, but must be a whole number from 65 to 127"),
        (lambda: pulses.design_fmt(64, 80, 3), "overlap is 3"),
        (lambda: pulses.design_fmt(64, 80, degree=0), "degree is 0"),
        (lambda: pulses.design_pops(64, 60, 80, [0], [1], 0), "hop is 60"),
        (lambda: pulses.design_pops(64, 80, 3, [0], [1], 0), "length is 3, but must be .* 64 to"),
        (lambda: pulses.design_pops(64, 80, 80, [0], [1], 0.1), "6.4 carrier spacings"),
        (lambda: pulses.design_pops(64, 80, 80, [0, 900], [1, 1], 0), "delay spread is 450"),
        (lambda: pulses.design_pops(64, 80, 80, [0], [1], 0, np.nan), "snr_db is nan"),
        (
            lambda: pulses.design_pops_for(
                CHANNEL, 32, 40, 40, max_leakage_db=-90, leakage_beyond=1
            ),
            "no pulse of 40 taps was found",
        ),
        (lambda: pulses.design_hermite(WIDE, 32, 36, taylor=True, starts=1), "breaks down"),
    ],
)
def test_what_cannot_be_designed_is_named(design, message):
    with pytest.raises(ValueError, match=message):
        design()


@pytest.mark.parametrize("hop", [16, 20])
@pytest.mark.parametrize("design", [pulses.design_pops_for, pulses.design_hermite])
def test_a_perfect_channel_gives_finite_pulses(design, hop):
    perfect = Scattering([0], [1], 0)
    assert sinr(design(perfect, 16, hop, 3 * hop, starts=2), perfect) > 12
