# SPDX-License-Identifier: GPL-3.0-or-later
"""Files to packets and back, with no radio signal in between."""

import hashlib
import io
import random
import shutil
import tempfile
import tracemalloc

import pytest
from gnuradio.postofdm.transfer.incoming import IncomingFile
from gnuradio.postofdm.transfer.number_set import NumberSet
from gnuradio.postofdm.transfer.outgoing import OutgoingFile, open_outgoing
from gnuradio.postofdm.transfer.packets import unpack

CHUNK = 100
DATA = random.Random(1).randbytes(950)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def packets_of(data):
    return list(OutgoingFile(io.BytesIO(data), 28 + CHUNK, "data").packets())


def by_the_manual(digest, length, number, data, version=1):
    header = bytes([0xF7, version]) + digest[:16] + length.to_bytes(6) + number.to_bytes(4)
    return header + data + bytes(CHUNK - len(data))


def receive(packets, out):
    with IncomingFile(str(out)) as incoming:
        for packet in packets:
            incoming.add(packet)
        return incoming.finish()


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_the_layout_is_the_documented_one():
    digest = hashlib.sha256(DATA).digest()
    expected = [by_the_manual(digest, 950, n, DATA[n * CHUNK :][:CHUNK]) for n in range(10)]
    assert packets_of(DATA) == expected


@pytest.mark.parametrize(("length", "count"), [(0, 1), (1, 1), (100, 1), (101, 2), (950, 10)])
def test_any_length_arrives_in_any_order(length, count, out):
    packets = packets_of(DATA[:length])
    random.Random(2).shuffle(packets)
    receipt = receive(packets, out)
    assert (receipt.complete, receipt.received, receipt.missing) == (True, count, [])
    assert out.read_bytes() == DATA[:length]
    assert names(out.parent) == ["out"]


@pytest.mark.parametrize("lost", range(10))
def test_a_lost_packet_costs_its_own_bytes_only(lost, out):
    out.write_bytes(b"old")
    packets = packets_of(DATA)
    del packets[lost]
    receipt = receive(packets, out)
    assert (receipt.complete, receipt.missing) == (False, [(lost, lost)])
    expected = bytes(0 if n // CHUNK == lost else byte for n, byte in enumerate(DATA))
    assert out.with_name("out.partial").read_bytes() == expected
    assert out.read_bytes() == b"old"


def test_one_packet_tells_all_that_is_missing(out):
    assert receive([packets_of(DATA)[4]], out).missing == [(0, 3), (5, 9)]


def test_a_second_pass_fills_the_gaps_and_the_file_appears_at_once(out):
    packets = packets_of(DATA)
    with IncomingFile(str(out)) as incoming:
        for packet in packets[::2] + packets[:9]:
            incoming.add(packet)
        assert not out.exists()
        incoming.add(packets[9])
        assert out.read_bytes() == DATA
        incoming.add(packets[0])
        assert incoming.finish().duplicates == 6


def test_other_files_and_foreign_packets_are_not_mixed_in(out):
    rng = random.Random(3)
    same_size = packets_of(DATA[::-1])
    stream = []
    for number, packet in enumerate(packets_of(DATA)):
        stray = packets_of(rng.randbytes(950))[number]
        stream += [same_size[number % 9], stray, rng.randbytes(128), b"", packet[:28], packet]
    receipt = receive(stream, out)
    assert (receipt.complete, receipt.ignored) == (True, 50)
    assert out.read_bytes() == DATA
    assert names(out.parent) == ["out"]


def test_the_fullest_of_several_broken_files_is_kept(out):
    receipt = receive(packets_of(DATA[::-1])[:3] + packets_of(DATA)[:4], out)
    assert receipt.partial.read_bytes() == DATA[:400] + bytes(550)


def test_a_wrong_chunk_is_never_delivered_and_a_later_copy_mends_it(out):
    good = packets_of(DATA)
    bad = [*good[:3], good[3][:-1] + bytes([good[3][-1] ^ 1]), *good[4:]]
    receipt = receive(bad, out)
    assert (receipt.complete, receipt.missing, names(out.parent)) == (False, [], ["out.partial"])
    assert receive(bad + good[:4], out).complete
    assert out.read_bytes() == DATA


@pytest.mark.parametrize(
    "packet",
    [
        by_the_manual(bytes(16), 950, 10, b""),
        by_the_manual(bytes(16), 950, 9, b"x" * 51),
        by_the_manual(bytes(16), 2**48 - 1, 0, b""),
        by_the_manual(bytes(16), 950, 0, b"", version=0),
    ],
    ids=["number past the end", "data past the end", "too many packets", "version 0"],
)
def test_an_inconsistent_packet_is_foreign(packet):
    assert unpack(packet) is None


def test_a_newer_format_is_reported(out):
    receipt = receive([by_the_manual(bytes(16), 5, 0, b"hello", version=2)], out)
    assert receipt.manifest is None
    assert "upgrade" in receipt.warnings[0]


def test_a_length_beyond_the_free_space_is_refused(out, monkeypatch):
    usage = shutil.disk_usage(out.parent)._replace(free=10**6)
    monkeypatch.setattr(shutil, "disk_usage", lambda folder: usage)
    receipt = receive([by_the_manual(bytes(16), 10**6 + 1, 0, b"x")], out)
    assert "1000001 bytes" in receipt.warnings[0]
    assert names(out.parent) == []


def test_forged_lengths_take_neither_memory_nor_disk(out):
    rng = random.Random(4)
    length = min(10**10, shutil.disk_usage(out.parent).free // 4)
    forged = [by_the_manual(rng.randbytes(16), length, length // 200, b"x") for _ in range(100)]
    tracemalloc.start()
    receipt = receive(forged, out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert receipt.received == 1
    assert peak < 2**20
    assert receipt.partial.stat().st_blocks * 512 < 2**20
    assert receive(forged + packets_of(DATA), out).complete


def test_a_stream_gets_a_whole_file_or_nothing(capfdbinary, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    receipt = receive(packets_of(DATA)[:9], "-")
    assert capfdbinary.readouterr().out == b""
    assert receipt.partial.read_bytes() == DATA[:900] + bytes(50)
    receive(packets_of(DATA) * 2, "-")
    assert capfdbinary.readouterr().out == DATA


def test_a_file_that_changes_while_it_is_sent_is_an_error(out):
    out.write_bytes(DATA)
    with open_outgoing(str(out), 128) as outgoing:
        packets = outgoing.packets()
        next(packets)
        out.write_bytes(DATA[::-1])
        with pytest.raises(OSError, match="changed while it was being sent"):
            list(packets)


def test_the_smallest_packet_carries_one_byte():
    assert OutgoingFile(io.BytesIO(b"abc"), 29, "data").manifest.packets == 3
    with pytest.raises(ValueError, match="packet_bytes is 28, but must be at least 29"):
        OutgoingFile(io.BytesIO(b"abc"), 28, "data")


def test_gaps_are_the_complement_of_the_set():
    added = random.Random(5).choices(range(5000), k=6000)
    numbers = NumberSet()
    for number in added:
        numbers.add(number)
    missing = [n for first, last in numbers.gaps(5010) for n in range(first, last + 1)]
    assert missing == sorted(set(range(5010)) - set(added))
    assert len(numbers) == len(set(added))
