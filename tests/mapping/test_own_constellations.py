# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' constellation files, BICM capacity and the designer."""

import json

import coding_models as models
import numpy as np
import pytest
from gnuradio import digital, postofdm
from gnuradio.postofdm import cli, constellations, kernel
from stream_runs import output

POINTS = np.array([1 + 2j, -1.5 + 0.5j, 0.25 - 1j, -2 - 1j])
UNIT = POINTS / np.sqrt(np.mean(abs(POINTS) ** 2))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "1,2\n-1.5,0.5\n0.25,-1\n-2,-1\n"),
        ("a.csv", "My points\r\nI;Q\r\n1;2\r\n-1,5;0,5\r\n0,25;-1\r\n-2;-1\r\n"),
        ("a.csv", "Imag,Real\n2,1\n0.5,-1.5\n-1,0.25\n-1,-2\n"),
        ("a.csv", "bits,re,im\n00,1,2\n01,-1.5,0.5\n11,-2,-1\n10,0.25,-1\n"),
        ("a.csv", "4,-2,-1\n1,1,2\n2,-1.5,0.5\n3,0.25,-1\n"),
        ("a.txt", "1 + 2i\n-1.5+0.5i\n0.25-1i\n-2-1i\n"),
        ("a.txt", "0 1+2j\n1 -1.5+0.5j\n2 0.25-1j\n3 -2-1j\n"),
        ("a.csv", "1+2i,-1.5+0.5i,0.25-1i,-2-1i\n"),
        ("a.json", "[[1, 2], [-1.5, 0.5], [0.25, -1], [-2, -1]]"),
        ("a.JSON", '{"Points": ["1+2i", {"im": 0.5, "re": -1.5}, [0.25, -1], "-2-1j"]}'),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.filterwarnings("ignore:.*, line")
def test_a_file_gives_its_points_by_label(tmp_path, name, text, encoding):
    (tmp_path / name).write_bytes(text.encode(encoding))
    np.testing.assert_allclose(constellations.load(tmp_path / name), UNIT, atol=1e-6)
    assert (constellations.load(tmp_path / name, normalise=False) == POINTS).all()


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "1, 0\n0, 1\n-1, 0\n", "a.csv: the number of points is 3"),
        ("a.csv", "re,im\n1,0\n0,x\n", "a.csv, line 3: 'x' is not a number"),
        ("a.csv", "radius,angle\n1,0\n1,180\n", "unclear what the columns radius, angle hold"),
        ("a.csv", "label,re,im\n0,1,0\n0,-1,0\n", "must hold each label once"),
        ("a.csv", "1\n1\n", "not all the same"),
        ("a.json", "[[1, 0], [NaN, 0]]", "point 1 is"),
        ("a.json", '{"format": 2, "points": [1, -1]}', "format is 2"),
        ("a.json", '{\n"formt": 1,\n"points": [1, -1]}', "line 2: unknown key formt; did you mean"),
        ("a.json", "[" * 100_000, "not valid JSON"),
        ("a.npy", "text", "not a numpy array"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(ValueError, match=message):
        constellations.load(tmp_path / name)


@pytest.mark.parametrize("suffix", [".json", ".csv", ".npy"])
def test_saved_points_come_back_exactly(tmp_path, suffix):
    points = constellations.dvbt2(64, rotated=True)
    constellations.save(tmp_path / f"a{suffix}", points)
    assert (constellations.load(str(tmp_path / f"a{suffix}")) == points).all()


def test_a_gnu_radio_constellation_is_taken_as_its_modulator_takes_it():
    plain = digital.constellation_calcdist(POINTS.tolist(), [], 1, 1)
    coded = digital.constellation_calcdist(POINTS.tolist(), [1, 2, 3, 0], 1, 1)
    np.testing.assert_allclose(constellations.load(plain), UNIT, atol=1e-6)
    np.testing.assert_allclose(constellations.load(coded.base()), UNIT[[1, 2, 3, 0]], atol=1e-6)


@pytest.mark.parametrize("channel", ["awgn", "rayleigh"])
@pytest.mark.parametrize(("points", "snr_db"), [(UNIT, 3), (constellations.atsc3(64, 9), 12)])
def test_capacity_equals_a_monte_carlo_estimate(points, snr_db, channel):
    count, noise_var, width = 200_000, 10 ** (-snr_db / 10), len(points).bit_length() - 1
    bits, gain = models.random_bits(count * width), models.noise(count, 1, seed=1)
    gain = gain if channel == "rayleigh" else np.ones(count)
    y = gain * kernel.mapper(points).map(bits) + models.noise(count, noise_var, seed=2)
    llr = kernel.demapper(points).llr(y, noise_var, gain).ravel()
    shares = np.sum((1 - np.logaddexp(0, (1 - 2.0 * bits) * llr) / np.log(2)).reshape(count, -1), 1)
    error = constellations.bicm_capacity(points, snr_db, channel) - shares.mean()
    assert abs(error) < 3 * shares.std() / np.sqrt(count)


def test_qpsk_needs_the_known_snr_at_rate_one_half():
    assert constellations.threshold_db(constellations.qam(4), 0.5) == pytest.approx(0.187, abs=2e-3)


@pytest.mark.parametrize(
    ("size", "rate", "snr_db", "channel", "dimensions"),
    [(16, 5, 4.5, "rayleigh", 2), (64, 6, 7.5, "awgn", 2), (4096, 10, 26, "awgn", 1)],
)
def test_a_design_reaches_the_standards_capacity(size, rate, snr_db, channel, dimensions):
    points = constellations.design_nuc(size, snr_db, channel, dimensions, starts=2 * dimensions)
    ours, theirs = (
        constellations.bicm_capacity(each, snr_db, channel)
        for each in (points, constellations.atsc3(size, rate))
    )
    assert ours > theirs - 0.005
    assert np.mean(abs(points) ** 2) == pytest.approx(1, abs=1e-6)
    first = points[: size // 4]
    assert (points == np.concatenate([first, -first.conj(), first.conj(), -first])).all()
    if dimensions == 1:
        assert kernel.demapper(points, "lut").bits_per_cell == 12


def test_the_command_writes_what_it_reports(tmp_path, capfd):
    line = f"design nuc --points 16 --esn0 6 --starts 4 --out {tmp_path}/a.json --json"
    assert cli.execute(line.split()) == 0
    document = json.loads(capfd.readouterr().out)
    capacity = constellations.bicm_capacity(constellations.load(tmp_path / "a.json"), 6)
    assert document["capacity"] == pytest.approx(capacity)
    assert capacity > document["compared"]["square QAM"] + 0.03


def test_snr_means_the_same_as_for_a_pulse_without_overhead(run):
    nuc = run("design nuc --points 8 --snr 6 --starts 1 --out c.json")
    pops = run("design pops --fft-size 16 --overhead 0 --overlap 1 --snr 6 --no-plots --out p")
    assert nuc["esn0_db"] == pytest.approx(pops["esn0_db"], abs=0.01)
    assert nuc["esn0_db"] == pytest.approx(6 + 10 * np.log10(512 / 300), abs=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--points 100", "points is 100"),
        ("--points 32 --dimensions 1", "points is 32"),
        ("--snr 99", "--snr is 99"),
        ("--starts 0", "starts is 0"),
        ("--out a.png", "must end in one of .json"),
    ],
)
def test_the_command_refuses_a_mistake(tmp_path, capfd, options, message):
    assert cli.execute(f"design nuc --out {tmp_path}/a.json {options}".split()) == 2
    assert message in capfd.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["qpsk", "dqpsk", "8psk", "16qam"])
def test_mappers_and_demappers_take_gnu_radios_objects(name):
    theirs = getattr(digital, f"constellation_{name}")()
    labels = np.arange(theirs.arity())
    indices = np.array(theirs.pre_diff_code()) if theirs.apply_pre_diff_code() else labels
    wanted = np.array(theirs.points(), np.complex64)[indices]
    bits = (
        (labels[:, None] >> np.arange(theirs.bits_per_symbol())[::-1] & 1).astype(np.uint8).ravel()
    )
    assert np.array_equal(kernel.mapper(theirs).map(bits), wanted)
    assert np.array_equal(output(postofdm.mapper(theirs.base()), bits, "c"), wanted)
    assert np.array_equal(kernel.demapper(theirs).llr(wanted, 0.01).ravel() > 0, bits)
    assert np.array_equal(output(postofdm.demapper(theirs, noise_var=0.01), wanted, "f") > 0, bits)
    np.testing.assert_allclose(
        output(postofdm.soft_mapper(theirs), 40.0 * bits - 20, "c"), wanted, atol=1e-5
    )
