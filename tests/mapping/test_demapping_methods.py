# SPDX-License-Identifier: GPL-3.0-or-later
"""SCASR, the look-up table, the sub-region, mirrored quadrants and the Q delay."""

import broadcast_models
import coding_models as models
import numpy as np
import pytest
from gnuradio.postofdm import constellations, kernel

METHODS = kernel.demapper.methods()
CASES = [
    *((method, constellations.qam(size)) for method in METHODS for size in (64, 256)),
    *((method, constellations.atsc3(256, 2)) for method in METHODS if method != "lut"),
]


def reception(points, snr_db, count=300):
    """y, noise_var and gain on Rayleigh fading."""
    sent = np.random.default_rng(1).choice(points, count)
    noise_var, gain = 10 ** (-snr_db / 10), models.noise(count, 1, seed=2)
    return gain * sent + models.noise(count, noise_var), noise_var, gain


@pytest.mark.parametrize(("rate", "snr_db"), [(2, 3), (6, 13), (10, 20), (13, 27)])
def test_the_exact_square_equals_the_model(rate, snr_db):
    points = constellations.atsc3(256, rate)
    heard, demapper = reception(points, snr_db), kernel.demapper(points, "scasr-exact", rate)
    expected, distances = broadcast_models.scasr(
        points.astype(complex), *heard, rate <= 10, rate >= 4
    )
    np.testing.assert_allclose(demapper.llr(*heard), expected, rtol=1e-3, atol=1e-3)
    assert demapper.distances == distances


@pytest.mark.parametrize("rate", range(2, 14))
def test_the_shape_alone_switches_as_the_rate_does(rate):
    points = constellations.atsc3(256, rate)
    told, untold = (kernel.demapper(points, "scasr-exact", given) for given in (rate, None))
    heard = reception(points, 2 * rate, 50)
    assert (told.llr(*heard) == untold.llr(*heard)).all()
    # In deep noise the square holds every cluster.
    told.llr([0], 100)
    clusters = (16, 16, 72, 72, 120, 152, 184, 212, 224, 256, 256, 256)[rate - 2]
    assert told.distances - untold.distances == clusters


@pytest.mark.parametrize("method", ["scasr", "sub-region"])
@pytest.mark.parametrize(("size", "snr_db"), [(4, 5), (16, 12), (256, 5), (256, 24), (1024, 30)])
def test_a_region_gives_log_map_but_for_the_largest_llrs(method, size, snr_db):
    points = constellations.atsc3(size, 13) * np.exp(0.3j)
    heard, demapper = reception(points, snr_db), kernel.demapper(points, method, 13)
    ours, exact = np.clip([demapper.llr(*heard), models.llr(points, *heard)], -5, 5)
    np.testing.assert_allclose(ours, exact, atol=0.03)
    assert 300 * min(size, 16) <= demapper.distances <= 300 * max(16, size / (1 + (snr_db > 20)))


@pytest.mark.parametrize(
    "points",
    [
        *(constellations.atsc3(size, rate) for size, rate in ((4, 2), (1024, 2), (4096, 9))),
        *map(constellations.by_name, ("bpsk", "64qam")),
        constellations.dvbt2(256) + 0.5,
    ],
    ids=len,
)
@pytest.mark.parametrize("snr_db", [-5, 30])
def test_independent_axes_give_the_same_llrs_with_fewer_distances(points, snr_db):
    heard = reception(points, snr_db, 40)
    priors = np.random.default_rng(3).normal(0, 3, (40, len(points).bit_length() - 1))
    for method, rule in (("lut", "max-log"), ("max-log", "max-log"), ("log-map", "log-map")):
        demapper = kernel.demapper(points, method)
        expected = models.llr(points, *heard, rule)
        np.testing.assert_allclose(demapper.llr(*heard), expected, rtol=1e-4, atol=3e-3)
        assert demapper.distances <= (0 if method == "lut" else 80 * np.sqrt(len(points)))
        expected = models.llr(points, *heard, rule, priors)
        np.testing.assert_allclose(demapper.llr(*heard, priors), expected, rtol=1e-4, atol=3e-3)


def mirrored(size, order=None, flips=0):
    """Scattered points whose first two bits are signs, until the bits are reordered and flipped."""
    first = np.abs(models.noise(size // 4, 1, seed=size).view(float)).view(complex)
    points = np.concatenate([first, -first.conj(), first.conj(), -first])
    points = points.reshape((2,) * (size.bit_length() - 1)).transpose(order).ravel()
    return points[np.arange(size) ^ flips].astype(np.complex64)


@pytest.mark.parametrize(
    ("points", "share"),
    [
        *((constellations.atsc3(size, rate), 0.75) for size, rate in ((16, 2), (64, 9), (256, 13))),
        (mirrored(8), 0.75),
        (mirrored(32, (2, 0, 3, 4, 1), 0b01000), 0.75),
        (mirrored(2048, flips=0b11), 0.75),
        (mirrored(32) + 1e-3 * (np.arange(32) == 31), 1),
        # These quadrants mirror each other, but no bit tells the sign.
        (mirrored(32) * np.where(np.arange(32) % 8, 1, -1), 1),
    ],
)
def test_mirrored_quadrants_give_the_same_max_log_with_fewer_distances(points, share):
    y, _, gain = reception(points, 10, 37)
    y[[1, 2, 30]], gain[3], noise_var = (40 - 70j, -3j, 0), 0, np.geomspace(1e-6, 10, 37)
    demapper = kernel.demapper(points, "max-log")
    for q_delay, model in ((False, models.llr), (True, broadcast_models.delayed_llr)):
        expected = model(points, y, noise_var, gain, "max-log")
        error = np.abs(demapper.llr(y, noise_var, gain, q_delay=q_delay) - expected)
        assert np.all(error < 1e-4 + 1e-5 * np.abs(expected).max(1, keepdims=True))
    assert demapper.distances == 2 * 37 * len(points) * share


@pytest.mark.parametrize("method", ["log-map", "max-log"])
@pytest.mark.parametrize("size", [16, 65536])
def test_points_without_independent_axes_keep_their_llrs_up_to_200_db(size, method):
    points = mirrored(size)
    noise_var = np.geomspace(1e-4, 1e-20, 1600 if size == 16 else 5)
    y = np.resize(points, noise_var.size)
    llr = kernel.demapper(points, method).llr(y, noise_var)
    np.testing.assert_allclose(llr, models.llr(points, y, noise_var, method=method), 1e-3, 1e-3)


def test_priors_reach_every_point_in_scasr():
    points = constellations.atsc3(256, 4)
    heard, priors = reception(points, 20), np.random.default_rng(3).normal(0, 20, (300, 8))
    llr = kernel.demapper(points, "scasr").llr(*heard, priors)
    np.testing.assert_allclose(llr, models.llr(points, *heard, priors=priors), rtol=1e-3, atol=1e-3)


@pytest.mark.parametrize("size", [4, 16, 256])
@pytest.mark.parametrize("count", [1, 256, 517])
def test_the_q_delay_weighs_each_axis_by_its_own_cell(size, count):
    points = constellations.dvbt2(size, rotated=True)
    sent, gain = np.random.default_rng(1).choice(points, count), models.noise(count, 1, seed=2)
    gain[3::7] = 0
    y = gain * (sent.real + 1j * np.roll(sent.imag, 1)) + models.noise(count, 0.01)
    priors = np.random.default_rng(3).normal(0, 2, (count, size.bit_length() - 1))
    for method, given in (("log-map", None), ("max-log", None), ("log-map", priors)):
        llr = kernel.demapper(points, method).llr(y, 0.01, gain, given, q_delay=True)
        expected = broadcast_models.delayed_llr(points, y, 0.01, gain, method, given)
        np.testing.assert_allclose(llr, expected, rtol=1e-4, atol=1e-3)
    exact = np.clip(broadcast_models.delayed_llr(points, y, 0.01, gain), -5, 5)
    for method in ("sub-region", "scasr"):
        llr = kernel.demapper(points, method).llr(y, 0.01, gain, q_delay=True)
        np.testing.assert_allclose(np.clip(llr, -5, 5), exact, atol=0.03)


@pytest.mark.parametrize("method", METHODS)
def test_llrs_are_finite_and_rightly_signed_from_minus_20_to_80_db(method):
    points = constellations.qam(256)
    demapper = kernel.demapper(points, method)
    y = np.concatenate([points + 0.02 - 0.03j, 3 * points[::9]])
    for snr_db in range(-20, 81, 10):
        llr, exact = (
            demapper.llr(y, 10 ** (-snr_db / 10)),
            models.llr(points, y, 10 ** (-snr_db / 10)),
        )
        assert np.isfinite(llr).all()
        assert (llr * exact > 0)[abs(exact) > 1].all()


@pytest.mark.parametrize(("method", "points"), CASES)
def test_an_unusable_cell_gives_zeros_and_an_extreme_one_finite_llrs(method, points):
    demapper = kernel.demapper(points, method)
    unusable = [
        (1, 1, 0),
        (np.nan, 1, 1),
        (np.inf, 1, 1),
        (1, np.inf, 1),
        (1, -1, 1),
        (1, 1, np.nan),
    ]
    extreme = [(3e38, 1, 1), (1e30j, 1e-30, 1), (1, 0, 1), (1, 1, 1e-20), (1, 1e38, 1e-3)]
    y, noise_var, gain = np.array([*unusable, *extreme]).T
    llr = demapper.llr(y, noise_var.real, gain.real)
    assert not llr[: len(unusable)].any()
    assert np.isfinite(llr).all()


@pytest.mark.parametrize(("method", "points"), CASES)
def test_llrs_do_not_depend_on_how_the_cells_are_cut(method, points):
    demapper, (y, noise_var, gain) = kernel.demapper(points, method), reception(points, 20, 600)
    cuts = np.split(np.arange(600), [0, 1, 8, 300])
    parts = [demapper.llr(y[cut], noise_var, gain[cut]) for cut in cuts]
    assert (np.concatenate(parts) == demapper.llr(y, noise_var, gain)).all()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((constellations.atsc3(64, 9), "lut"), "method is 'lut', but must be another"),
        ((constellations.qam(16), "scasr", 14), "rate is 14"),
        ((np.arange(8192), "scasr"), "number of points is 8192"),
        (([0, 0], "sub-region"), "largest coordinate"),
    ],
)
def test_a_mistake_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        kernel.demapper(*arguments)
