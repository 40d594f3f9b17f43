# SPDX-License-Identifier: GPL-3.0-or-later
"""The file transfer's parser against packets that anyone may have made."""

import hashlib
import io
import tempfile
import tracemalloc
from pathlib import Path

from gnuradio.postofdm.transfer.incoming import IncomingFile
from gnuradio.postofdm.transfer.outgoing import OutgoingFile
from gnuradio.postofdm.transfer.packets import pack, unpack
from hypothesis import given, settings
from hypothesis import strategies as st

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=100)
DATA = bytes(range(200))
DIGEST = hashlib.sha256(DATA).digest()[:16]
TRUE_PACKETS = list(OutgoingFile(io.BytesIO(DATA), 28 + 50, "data").packets())


@st.composite
def forged_packets(draw):
    """Of the right layout. Some claim to be of the true file, and some spell a path."""
    digest = draw(st.sampled_from([DIGEST, b"../../../../evil", bytes(16)]))
    powers = st.integers(0, 48).map(lambda power: 2**power - 1)
    length = draw(st.just(len(DATA)) | powers | st.integers(0, 2**48 - 1))
    data = draw(st.binary(min_size=50, max_size=50) | st.binary(min_size=1, max_size=99))
    number = draw(st.integers(0, min(length // len(data), 2**32 - 1)))
    return b"\xf7\x01" + digest + length.to_bytes(6) + number.to_bytes(4) + data


@SEEDED
@given(forged_packets() | st.binary(max_size=99))
def test_only_what_pack_makes_is_unpacked(packet):
    if chunk := unpack(packet):
        assert pack(chunk) == packet
        assert chunk.manifest.offset(chunk.number) + len(chunk.data) <= chunk.manifest.length


@SEEDED
@given(st.lists(forged_packets() | st.sampled_from(TRUE_PACKETS) | st.binary(), max_size=20))
def test_forgeries_take_little_memory_and_disk_and_give_no_wrong_file(packets):
    with tempfile.TemporaryDirectory() as name:
        out = Path(name, "out")
        tracemalloc.start()
        try:
            with IncomingFile(str(out)) as incoming:
                for packet in packets:
                    incoming.add(packet)
                receipt = incoming.finish()
            assert tracemalloc.get_traced_memory()[1] < 2**20
        finally:
            tracemalloc.stop()
        files = list(out.parent.iterdir())
        assert {file.name for file in files} <= {"out" if receipt.complete else "out.partial"}
        assert sum(file.stat().st_blocks * 512 for file in files) < 2**20
        assert not receipt.complete or out.read_bytes() == DATA
