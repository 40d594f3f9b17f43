# SPDX-License-Identifier: GPL-3.0-or-later
import coding_models as models
import numpy as np
import pytest
from gnuradio.postofdm import constellations, kernel

METHODS = ["log-map", "max-log"]


def alphabet(name):
    """A built-in constellation, or that many scattered points."""
    if isinstance(name, str):
        return constellations.by_name(name)
    return models.noise(name, 1, seed=name).astype(np.complex64)


@pytest.mark.parametrize("name", constellations.names())
def test_points_are_gray_labelled_with_unit_power(name):
    points = constellations.by_name(name)
    np.testing.assert_allclose(points, models.points(name), atol=1e-7)
    assert np.mean(np.abs(points) ** 2) == pytest.approx(1, abs=1e-6)
    distances = np.abs(points[:, None] - points)
    for first, second in np.argwhere(np.isclose(distances, distances[distances > 0].min())):
        assert int(first ^ second).bit_count() == 1


@pytest.mark.parametrize("name", ["bpsk", "64qam", 8, 65536])
def test_mapper_takes_the_most_significant_bit_first(name):
    points = alphabet(name)
    mapper = kernel.mapper(points)
    assert np.array_equal(mapper.map(models.label_bits(mapper.bits_per_cell).ravel()), points)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", [*constellations.names(), 8, 32, 2048])
def test_llrs_equal_the_model_within_and_beyond_the_points(name, method):
    points = alphabet(name)
    y = np.r_[models.noise(37, 1), points[:2], 3 * points[np.argmax(np.abs(points))], 40 - 70j]
    gain = models.noise(y.size, 1, seed=1)
    noise_var = np.geomspace(1e-3, 10, y.size)
    demapper = kernel.demapper(points, method)
    for arguments in [(0.1,), (noise_var, 2j), (noise_var, gain)]:
        expected = models.llr(points, y, *arguments, method=method)
        error = np.abs(demapper.llr(y, *arguments) - expected)
        assert np.all(error < 1e-4 + 1e-5 * np.abs(expected).max(1, keepdims=True))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", ["bpsk", "16qam", 8, 256])
def test_llrs_with_priors_are_extrinsic(name, method):
    points, y, gain = alphabet(name), models.noise(37, 1), models.noise(37, 1, seed=1)
    demapper = kernel.demapper(points, method)
    priors = np.random.default_rng(2).normal(0, 6, (37, demapper.bits_per_cell))
    expected = models.llr(points, y, 0.2, gain, method, priors)
    np.testing.assert_allclose(demapper.llr(y, 0.2, gain, priors), expected, 1e-4, 2e-4)
    assert not demapper.llr(y, 0.2, 0, priors).any()


def test_priors_may_be_certain_or_missing():
    points, y = constellations.qam(16), models.noise(5, 1)
    found = kernel.demapper(points).llr(y, 0.3, priors=np.tile([np.inf, np.nan, -np.inf, 0], 5))
    expected = models.llr(points, y, 0.3, priors=np.tile([99, 0, -99, 0], (5, 1)))
    np.testing.assert_allclose(found, expected, atol=5e-3)


@pytest.mark.parametrize("name", ["bpsk", "64qam", 8, 1024])
def test_soft_mapper_gives_each_cells_mean_and_variance(name):
    points = alphabet(name)
    llr = np.random.default_rng(3).normal(0, 5, (37, len(points).bit_length() - 1))
    llr[:3, 0] = np.nan, np.inf, -np.inf
    expected = models.soft_cells(points, np.nan_to_num(llr, posinf=99, neginf=-99))
    np.testing.assert_allclose(kernel.soft_mapper(points).map(llr), expected, atol=1e-5)


def test_bpsk_gives_four_y_over_the_noise():
    y = np.array([-3, -1, 0.25, 1, 3 + 2j])
    llr = kernel.demapper(constellations.bpsk()).llr(y, 0.5)
    np.testing.assert_allclose(llr[:, 0], 4 * y.real / 0.5, rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", constellations.names())
def test_llrs_are_finite_and_rightly_signed_at_any_snr(name, method):
    points = constellations.by_name(name)
    demapper = kernel.demapper(points, method)
    for snr_db in (-20, 0, 20, 50, 80):
        expected = models.llr(points, points, 10 ** (-snr_db / 10), method=method)
        np.testing.assert_allclose(demapper.llr(points, 10 ** (-snr_db / 10)), expected, 1e-4, 1e-5)
    noiseless = demapper.llr(points, 0)
    assert np.isfinite(noiseless).all()
    assert np.array_equal(noiseless > 0, models.label_bits(demapper.bits_per_cell))


@pytest.mark.parametrize("method", METHODS)
def test_an_unusable_cell_gives_zeros_and_spares_its_neighbours(method):
    y = [1, np.nan, np.inf, 1, 1, 1, 1, 1, 1]
    noise_var = [1, 1, 1, np.inf, np.nan, -1, 1, 1, 1]
    gain = [1, 1, 1, 1, 1, 1, 0, np.nan, 1]
    llr = kernel.demapper(constellations.qam(16), method).llr(y, noise_var, gain)
    assert not llr[1:-1].any()
    assert llr[0, 0] > 0
    assert np.array_equal(llr[0], llr[-1])


def test_no_cells_give_no_llrs():
    assert kernel.demapper(constellations.qam(16)).llr([], 1).shape == (0, 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: constellations.qam(32), "points is 32"),
        (lambda: constellations.by_name("8psk"), "constellation is '8psk'"),
        (lambda: kernel.mapper([1, 2, 3]), "number of points is 3"),
        (lambda: kernel.mapper([1, np.nan]), r"points\[1\]"),
        (lambda: kernel.mapper([1, 2, 3, 4]).map([1]), "a multiple of 2"),
        (lambda: kernel.mapper([1, 2]).map([0, 256]), r"bits\[1\] is 256"),
        (lambda: kernel.soft_mapper([1, 2, 3, 4]).map([1, 2, 3]), "shape of llr"),
        (lambda: kernel.demapper([1, 2]).llr([1], 1, priors=[1, 1]), "shape of priors"),
        (lambda: kernel.demapper([1, 2], "map"), "method is 'map'"),
        (lambda: kernel.demapper([1, 2]).llr([1], -3), "noise_var is -3"),
        (lambda: kernel.demapper([1, 2]).llr([1], 1, [1, 1]), "shape of gain"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
