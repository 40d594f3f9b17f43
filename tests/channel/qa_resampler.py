# SPDX-License-Identifier: GPL-3.0-or-later
"""The resampler in flowgraphs, against tones worked out at the new rate."""

import math

import link_helpers as air
import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import profiles
from gnuradio.postofdm.radio import resampling
from stream_runs import run_block, tag_places
from waveform_models import error_db


def tones(frequencies, rate, count):
    return np.exp(2j * np.pi * np.outer(np.arange(count) / rate, frequencies)).sum(axis=1)


def resampled(samples, *arguments, **options):
    (sink,) = run_block(postofdm.resampler(*arguments), [samples], "c", **options)
    return np.array(sink.data(), np.complex64), sink


@pytest.mark.parametrize("share", [0.3, 0.8, 0.95])
@pytest.mark.parametrize("rates", [(7.68, 10), (10, 7.68), (1, 16), (122.88, 7.68), (1, math.pi)])
def test_the_band_comes_through_with_no_delay(rates, share):
    before, after = rates
    band = share * min(rates)
    frequencies = np.linspace(-0.5, 0.5, 6) * band
    count = round(600 * before / min(rates))
    found, _ = resampled(tones(frequencies, before, count), before, after, band)
    assert len(found) == pytest.approx(count * after / before, abs=1)
    middle = slice(len(found) // 5, -len(found) // 5)
    assert error_db(found[middle], tones(frequencies, after, len(found))[middle]) < -70


def test_what_would_fold_into_the_band_is_removed():
    for frequency in (6.0, -7.5, 12.3, 19.9):
        found, _ = resampled(tones([frequency], 40, 4000), 40, 10, 8)
        assert np.abs(found[200:-200]).max() < 10 ** (-70 / 20)


@pytest.mark.parametrize("rates", [(3, 7), (7, 3), (200, 1)])
def test_samples_and_tags_do_not_depend_on_the_chunks(rates):
    samples, tagged = tones([0.01], 1, 3000), [0, 1, 2, 1000, 2500]
    whole, _ = resampled(samples, *rates)
    cut, sink = resampled(samples, *rates, chunk=7, tagged=tagged)
    assert np.array_equal(cut, whole)
    assert len(cut) == pytest.approx(3000 * rates[1] / rates[0], abs=1)
    assert tag_places(sink) == [(n, math.ceil(n * rates[1] / rates[0])) for n in tagged]


@pytest.mark.parametrize("name", profiles.names())
def test_a_burst_that_ends_the_stream_survives_the_lowest_rate_that_holds_it(name):
    profile = profiles.load(name)
    band = resampling.bandwidth_of(profile)
    rates = profile.sample_rate, 1.001 * resampling.lowest_rate(band)
    down, _ = resampled(air.bursts(name, [b"there and back"])[0], *rates, band)
    back, _ = resampled(down, *rates[::-1], band)
    assert air.received_data(name, back) == [b"there and back"]


@pytest.mark.parametrize(
    ("arguments", "name"),
    [((0, 1), "input_rate"), ((1, 2000), "output_rate"), ((10, 5, 4.9), "bandwidth")],
)
def test_a_wrong_parameter_is_named(arguments, name):
    with pytest.raises(ValueError, match=name):
        postofdm.resampler(*arguments)
