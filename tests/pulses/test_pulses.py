# SPDX-License-Identifier: GPL-3.0-or-later
"""The pulses against their definitions, and a user's own from file to link."""

import tomllib

import numpy as np
import pytest
from gnuradio import blocks, gr, postofdm
from gnuradio.postofdm import profiles, pulses
from gnuradio.postofdm.reproduce.pulses import back_to_back_sir
from link_helpers import bursts, joined, payloads, receive
from scipy import signal
from waveform_models import error_db, random_cells


def oqam_profile(**keys):
    return profiles.load({"waveform": {"name": "oqam", **keys}})


@pytest.mark.parametrize("name", pulses.names())
@pytest.mark.parametrize("size", [4, 60, 512])
def test_each_is_symmetric_with_the_energy_of_a_symbol(name, size):
    g = pulses.by_name(name.upper(), size)
    assert len(g) == pulses.parameters(name).get("overlap", 1) * size
    assert np.sum(g**2) == pytest.approx(size)
    np.testing.assert_allclose(g[1:], g[:0:-1], atol=1e-9)


def test_tfl1_and_qmf1_equal_their_closed_forms():
    x = np.arange(64) / 64
    t = 2 * x - 1
    angle = np.pi / 2 * (1 - x) + 2 * t * (t**2 - 1) * (0.127827 - 4 * 0.016938 * t**2)
    assert error_db(pulses.tfl1(128), np.sqrt(2) * np.r_[np.cos(angle), np.sin(angle)]) < -250
    assert error_db(pulses.qmf1(64), np.sqrt(2) * np.sin(np.pi * x)) < -250


@pytest.mark.parametrize(
    ("pulse", "least"),
    [
        (pulses.tfl1(512), 120),
        (pulses.qmf1(512), 120),
        (pulses.iota(512, 16), 120),
        (pulses.egf(512, 8, 3), 120),
        (pulses.rrc(512, 16), 65),
        (pulses.phydyas(512, 3), 43),
    ],
)
def test_untruncated_pulses_are_orthogonal(pulse, least):
    assert back_to_back_sir(pulse, None) > least


@pytest.mark.parametrize("overlap", [2, 3, 4])
def test_phydyas_is_power_complementary_in_frequency(overlap):
    spectrum = np.abs(np.fft.fft(pulses.phydyas(32, overlap))[: overlap + 1]) ** 2
    np.testing.assert_allclose(spectrum + spectrum[::-1], spectrum[0], rtol=1e-7)


def orthogonalised(values, step):
    return values / np.sqrt(np.tile(np.sum(values.reshape(-1, step) ** 2, 0), len(values) // step))


@pytest.mark.parametrize("alpha", [0.3, 1, 2, 4])
def test_egf_is_a_gaussian_orthogonalised_in_frequency_then_time(alpha):
    size, symbols = 64, 128
    t = np.fft.fftfreq(size * symbols) * symbols * np.sqrt(2)
    spectrum = orthogonalised(np.fft.fft(np.exp(-np.pi * alpha * t**2)).real, symbols)
    whole = orthogonalised(np.fft.ifft(spectrum).real, size // 2)
    cut = whole[np.arange(-3 * size, 3 * size)]
    assert error_db(pulses.egf(size, 6, alpha), cut * np.sqrt(size / np.sum(cut**2))) < -200


def test_iota_is_its_own_fourier_transform():
    # With 32 bins and 16 symbols, a sample is the same share of the lattice on both axes.
    g = np.fft.ifftshift(pulses.iota(32, 16))
    assert error_db(np.fft.fft(g) / np.sqrt(len(g)), g) < -100


@pytest.mark.parametrize("roll_off", [0.25, 0.3, 0.5, 1])
def test_rrc_has_the_root_of_a_raised_cosine_as_its_spectrum(roll_off):
    spectrum = np.abs(np.fft.fft(pulses.rrc(16, 32, roll_off))) / 16
    into_slope = (np.abs(np.fft.fftfreq(512) * 16) - (1 - roll_off) / 2) / roll_off
    assert error_db(spectrum, np.cos(np.pi / 2 * np.clip(into_slope, 0, 1))) < -45


@pytest.mark.filterwarnings("ignore:This window is not suitable")
@pytest.mark.parametrize(("length", "level"), [(73, 70), (74, 40), (1, 70), (2, 50), (1025, 120)])
def test_dolph_chebyshev_equals_scipys(length, level):
    window = signal.windows.chebwin(length, level)
    assert error_db(pulses.dolph_chebyshev(length, level), window / window.sum()) < -180


@pytest.mark.parametrize("name", pulses.names())
def test_the_suitable_delta_is_the_least_that_loses_40_db_or_less(name):
    g = pulses.by_name(name, 512)
    delta, best = pulses.suitable_delta(g), back_to_back_sir(g, None)

    def worse_sir(delta):
        return min(back_to_back_sir(g, delta, upsampling) for upsampling in (1, 2))

    assert worse_sir(delta) > min(best, 40) - 3
    assert delta == 3 or worse_sir(delta - 1) < 40.5


def test_fit_takes_the_usual_lengths_at_any_scale():
    g = pulses.phydyas(64)
    for taps in (g, 1e200 * g[1:], np.r_[g, g[0]] / 7):
        assert error_db(pulses.fit(taps, 64), g) < -150
    assert pulses.fit([1, 2, 1], 8) == pytest.approx(np.r_[0, 0, 0, 1, 2, 1, 0, 0] * (8 / 6) ** 0.5)
    assert np.count_nonzero(pulses.fit(np.arange(1, 10), 8)) == 9


@pytest.mark.parametrize(
    "text",
    [
        "0.5\n1\n-2.25\n",
        "0.5, 1, -2.25",
        "5e-1 1 -2.25",
        "\ufeffMy pulse\r\nk;tap\r\n1;0,5\r\n2;1\r\n3;-2,25\r\n",
        "0.5 -1\n1 0\n-2.25 1\n",
        "time,g(t),note\n0.1,0.5,first\n0.2,1,peak\n0.3,-2.25,last\n",
        "# taps\n0.5+0i\n1+0i\n-2.25+0i\n",
    ],
)
@pytest.mark.filterwarnings("ignore:.*, line")
def test_taps_as_people_save_them(tmp_path, text):
    (tmp_path / "taps.csv").write_text(text)
    assert pulses.read_taps(tmp_path / "taps.csv").tolist() == [0.5, 1, -2.25]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0.5, 0.1\n0.7, 0.2\n", "line 1: it is unclear which column"),
        ("k\n0\n1\n2\n", "line 2: it is unclear which column"),
        ("#DIV/0!\n0.5\n1\n", "line 1: '#DIV/0!' is not a number"),
        ("about 0.1\n0.5\n1\n", "line 1: 'about 0.1' is not a number"),
        ("1\n2+1i\n", "line 2: .* is complex"),
    ],
)
def test_a_table_that_is_not_a_row_of_taps_is_refused(tmp_path, text, cause):
    (tmp_path / "taps.csv").write_text(text)
    with pytest.raises(ValueError, match=cause):
        pulses.read_taps(tmp_path / "taps.csv")


@pytest.mark.parametrize(
    "keys",
    [
        *({"pulse": name} for name in ("tfl1", "qmf1", "iota")),
        {"pulse": "egf", "alpha": 3, "overlap": 3},
        {"pulse": "rrc", "roll_off": 0.5, "overlap": 8, "receiver": "polyphase"},
        {"pulse": pulses.phydyas(512, 3)[1:], "receiver": "fs"},
    ],
)
def test_the_link_runs_on_each_and_the_profile_survives_saving(keys):
    profile = oqam_profile(**keys)
    assert profiles.load(tomllib.loads(profile.to_toml())) == profile
    packets = payloads(np.random.default_rng(1), [500, 20])
    received = receive(profile, joined(bursts(profile, packets)))
    assert [burst.data for burst in received] == packets
    assert received[0].evm_db < -30


def test_a_file_of_taps_lies_beside_the_profile_and_becomes_part_of_it(tmp_path):
    np.savetxt(tmp_path / "taps.txt", pulses.tfl1(512))
    (tmp_path / "p.toml").write_text('[waveform]\nname = "oqam"\npulse = "taps.txt"')
    profile = profiles.load(tmp_path / "p.toml")
    assert profile.replace({"waveform.pulse": "taps.txt"}, tmp_path) == profile
    (tmp_path / "taps.txt").unlink()
    assert profiles.load(profile.to_dict()) == profile
    assert error_db(profile.waveform.pulse.taps(512), pulses.tfl1(512)) < -250


def test_a_sweep_over_pulses_drops_the_old_ones_parameters():
    profile = oqam_profile(pulse="egf", alpha=3)
    assert profile.waveform.pulse.summary() == "EGF alpha 3"
    assert profile.replace({"waveform.pulse": "EGF"}) == profile
    assert profile.replace({"waveform.pulse": "npr1"}).waveform.pulse.summary() == "NPR1"


def test_another_pulse_gets_the_delta_that_suits_it():
    fbmc, iota = profiles.load("fbmc"), {"waveform.pulse": "iota"}
    assert fbmc.replace(iota).waveform.delta == pulses.suitable_delta(pulses.iota(512)) > 3
    assert fbmc.replace(iota | {"waveform.delta": 3}).waveform.delta == 3


def test_blocks_take_a_name_a_file_or_taps(tmp_path):
    np.savetxt(tmp_path / "taps.txt", 3 * pulses.qmf1(64)[1:])
    cells = random_cells(np.random.default_rng(2), 5 * 64)
    for sent, heard in (("qmf1", tmp_path / "taps.txt"), (f"{tmp_path}/taps.txt", pulses.qmf1(64))):
        top, sink = gr.top_block(), blocks.vector_sink_c()
        modulator, receiver = (
            postofdm.oqam_modulator(sent, 64),
            postofdm.fs_receiver(heard, 64, None),
        )
        top.connect(blocks.vector_source_c(cells), modulator, receiver, sink)
        top.run()
        assert error_db(np.array(sink.data()), cells) < -110


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"pulse": "itoa"}, "profile: there is no pulse 'itoa'; did you mean 'iota'"),
        ({"pulse": "npr1", "overlap": 4}, "overlap does not apply to the pulse npr1"),
        ({"pulse": "phydyas", "overlap": 5}, "overlap is 5, but must be .* from 2 to 4"),
        ({"pulse": "iota", "overlap": 2.5}, "overlap is 2.5"),
        ({"pulse": "egf", "alpha": 0}, "alpha is 0"),
        ({"pulse": "egf", "alpha": "wide"}, "waveform.alpha is 'wide'"),
        ({"pulse": "rrc", "roll_off": 35}, "roll_off is 35"),
        ({"pulse": "rrc", "rolloff": 0.5}, "did you mean 'roll_off'"),
        ({"pulse": [1, 2], "alpha": 1}, "alpha does not apply to a pulse given as taps"),
        ({"pulse": [0] * 999}, r"waveform.pulse is \[0, .{,200} but must be real numbers"),
        ({"pulse": [1, "2"]}, "must be real numbers"),
        ({"pulse": [1] * 20000}, "pulse has 20000 taps"),
        ({"pulse": "absent.csv"}, "cannot read absent.csv"),
    ],
)
def test_a_wrong_pulse_is_named(keys, message):
    with pytest.raises(ValueError, match=message):
        oqam_profile(**keys)


@pytest.mark.parametrize("taps", [[], [0, 0], [1, np.nan], [1j], [[1, 2]]])
def test_fit_refuses_what_is_no_pulse(taps):
    with pytest.raises(ValueError, match="pulse"):
        pulses.fit(taps, 8)
