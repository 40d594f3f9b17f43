# SPDX-License-Identifier: GPL-3.0-or-later
"""LDPC, non-uniform and own constellations in the burst link."""

import tomllib
import zlib

import coding_models as models
import numpy as np
import pytest
from gnuradio import postofdm
from gnuradio.postofdm import constellations, kernel, profiles

PSK8 = np.exp(0.25j * np.pi * np.array([0, 1, 3, 2, 7, 6, 4, 5]))


def link(name="fbmc", **payload):
    return profiles.load(name).replace({f"payload.{key}": value for key, value in payload.items()})


def carried(sender, packets, snr_db=60, listener=None):
    """The good packets, and the receiver."""
    transmitter = kernel.burst_transmitter(sender.burst_format())
    samples = np.concatenate([transmitter.transmit(packet, sender.mode) for packet in packets])
    samples = np.pad(samples, 700)
    receiver = kernel.burst_receiver((listener or sender).burst_format())
    bursts = receiver.push(samples + models.noise(len(samples), 0.04 * 10 ** (-snr_db / 10)))
    return [burst.data for burst in bursts + receiver.flush() if burst.crc_ok], receiver


def packets(*sizes):
    return [np.random.default_rng(index).bytes(size) for index, size in enumerate(sizes)]


def model_cells(data, points, rate):
    """As docs/burst-format.md defines them."""
    frame = np.frombuffer(data + zlib.crc32(data).to_bytes(4, "little"), np.uint8)
    bits = np.unpackbits(frame) ^ models.scrambling(8 * len(frame))
    code = kernel.ldpc_code("atsc3", 16200, f"{rate}/15")
    room = code.data_bits
    words = -(-len(bits) // room)
    share = -(-len(bits) // words)
    parity = -(-(16200 - room) * (15 * share + room) // (16 * room))
    chain = {2: 3240, 3: 1080, 4: 1080, 5: 720}.get(rate, 16200 - room)

    def spread(count, size):
        return ((np.arange(count) + 1) * size - 1) // max(count, 1)

    links = spread(min(parity, chain), chain)
    links = links if rate > 5 else links % (chain // 360) * 360 + links // (chain // 360)
    rest = chain + spread(parity - len(links), 16200 - room - chain)
    places = np.concatenate([spread(share, room), room + links, room + rest])
    whole = np.zeros((words, room), np.uint8)
    whole[:, places[:share]] = np.pad(bits, (0, words * share - len(bits))).reshape(words, -1)
    coded = np.concatenate([code.encode(word)[places] for word in whole])
    width = len(points).bit_length() - 1
    order = list(range(-(-len(coded) // width) * width))
    draws = np.frombuffer(np.random.RandomState(5489).bytes(4 * len(order)), "<u4").tolist()
    for left, draw in zip(range(len(order), 1, -1), draws, strict=False):
        other = draw * left >> 32
        order[left - 1], order[other] = order[other], order[left - 1]
    return kernel.mapper(points).map(coded[np.array(order) % len(coded)])


@pytest.mark.parametrize(("size", "rate"), [(1, 2), (400, 4), (30, 13), (1076, 8), (2500, 10)])
def test_the_cells_are_those_of_the_documented_format(size, rate):
    profile, (data,) = link(constellation="64nuc", code_rate=f"ldpc-{rate}/15"), packets(size)
    transmitter = kernel.burst_transmitter(profile.burst_format())
    transmitter.transmit(data, profile.mode)
    assert (transmitter.cells == model_cells(data, constellations.atsc3(64, rate), rate)).all()


@pytest.mark.parametrize("rate", range(2, 14))
def test_any_length_arrives_at_a_receiver_that_knows_only_the_profile(rate):
    full = 135 * rate - 4
    sent = packets(1, 2, 33, full - 1, full, full + 1, 8192)
    constellation = ("bpsk", "16qam", "16nuc", "256nuc")[rate % 4]
    sender = link("ofdm", constellation=constellation, code_rate=f"ldpc-{rate}/15")
    assert carried(sender, sent, 30, link("ofdm"))[0] == sent


@pytest.mark.parametrize("name", profiles.names())
@pytest.mark.parametrize("constellation", ["qpsk", "16nuc"])
def test_every_profile_carries_ldpc(name, constellation):
    sender, sent = link(name, constellation=constellation, code_rate="ldpc-7/15"), packets(900, 50)
    assert carried(sender, sent, 15, link(name))[0] == sent


@pytest.mark.parametrize("mode", [("64nuc", "2/3"), ("1024nuc", "ldpc-9/15"), ("4096nuc", "1/2")])
def test_large_constellations_go_with_either_code(mode):
    sent = packets(700, 9)
    assert carried(link("ofdm", constellation=mode[0], code_rate=mode[1]), sent)[0] == sent


def test_ldpc_works_where_the_convolutional_code_of_a_lower_rate_fails():
    sent = packets(*[1000] * 10)
    assert len(carried(link(), sent, 0.8)[0]) <= 5
    assert carried(link(code_rate="ldpc-8/15"), sent, 0.8)[0] == sent


@pytest.mark.parametrize("code_rate", ["1/2", "ldpc-10/15"])
def test_a_profile_takes_own_points_along(tmp_path, code_rate):
    constellations.save(tmp_path / "psk.csv", 2 * PSK8)
    (tmp_path / "a.toml").write_text(
        f'waveform.name = "ofdm"\n[payload]\npoints = "psk.csv"\ncode_rate = "{code_rate}"\n'
    )
    profile, sent = profiles.load(tmp_path / "a.toml"), packets(200, 300)
    assert profile.constellation == "own"
    np.testing.assert_allclose(profile.points, PSK8, atol=1e-6)
    copy = profiles.from_dict(tomllib.loads(profile.to_toml()), folder=None)
    assert copy == profile
    assert carried(profile, sent, 15, copy)[0] == sent
    for stranger in (profile.replace({"payload.points": [1, 1j, -1, -1j]}), link("ofdm")):
        good, receiver = carried(profile, sent, 15, stranger)
        assert (good, receiver.statistics.unsupported_headers) == ([], 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: link(constellation="own"), "constellation is 'own', but.*no points"),
        (lambda: link(points=[1, 2, 3]), "payload.points: the number of points is 3"),
        (lambda: link(points="absent.csv"), "cannot read absent.csv"),
        (lambda: link(points=list(range(8192))), "at most 4096"),
        (lambda: link("ftn", constellation="16nuc"), "unless the code is LDPC"),
        (lambda: postofdm.burst_transmitter("ftn", constellation="16nuc"), "unless the code is"),
        (lambda: profiles.from_dict({"payload": {"points": "a.csv"}}, folder=None), "written out"),
    ],
)
def test_a_mistake_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", ["fbmc", "fbmc-osb"])
def test_the_closest_points_decode_without_any_noise(name):
    profile = link(name, constellation="4096nuc", code_rate="ldpc-8/15")
    sent = packets(*[128] * 20)
    assert carried(profile, sent, snr_db=200)[0] == sent
