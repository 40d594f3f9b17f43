# SPDX-License-Identifier: GPL-3.0-or-later
"""The limits in docs/formats.md: beyond each comes a quick refusal that names it."""

import json
from pathlib import Path

import pytest
from gnuradio.postofdm import cli
from recording_files import chunk, wav, write_pair, write_tar

OQAM = '[waveform]\nname = "oqam"\n'
OFDM = '[waveform]\nname = "ofdm"\n'
OWN_TAPS = {"p.toml": f'{OQAM}pulse = "t.csv"'}
OWN_POINTS = {"p.toml": f'{OFDM}[payload]\npoints = "t.csv"'}
PROFILE, SCENARIO = "profiles p.toml", "sim s.toml --out out"
CHANNEL = "link in out --channel t.csv"


@pytest.fixture
def refusal(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    Path("in").write_text("in")

    def refusal(line):
        before = set(Path().iterdir())
        assert cli.execute([*line.split(), "--json"]) == 2
        assert set(Path().iterdir()) == before
        return json.loads(capfd.readouterr().out)["error"]

    return refusal


# Each would take minutes, or all memory, if it were not refused early.
@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    ("line", "files", "limit"),
    [
        ("profiles /dev/zero", {}, "64 MiB"),
        (PROFILE, {**OWN_TAPS, "t.csv": "1 " * (2**23 + 1)}, "16 MiB"),
        (PROFILE, {**OWN_TAPS, "t.csv": "1\n" * 10**6}, "262144 rows"),
        (PROFILE, {**OWN_TAPS, "t.csv": "1 " * 10**6}, "524288 numbers"),
        (PROFILE, {**OWN_TAPS, "t.csv": "1\n" * (32 * 512 + 2)}, "16385"),
        (PROFILE, {"p.toml": f"fft_size = 131074\n{OFDM}"}, "131072"),
        (
            PROFILE,
            {"p.toml": f'fft_size = 131072\ncarriers = "{"1..60000," * 10**4}"\n{OFDM}'},
            "twice",
        ),
        (PROFILE, {"p.toml": f"{OQAM}delta = 1e30"}, "delta is"),
        (
            PROFILE,
            {"p.toml": f'fft_size = 131072\n{OQAM}receiver = "osb"\nblock_symbols = 256'},
            "4194304",
        ),
        (
            PROFILE,
            {"p.toml": f"fft_size = 16384\ncarriers = 12\n{OFDM}[payload]\npacket_bytes = 8192"},
            "8388608",
        ),
        (PROFILE, {**OWN_POINTS, "t.csv": "1+2i\n" * 2**18}, "65536 rows"),
        (PROFILE, {**OWN_POINTS, "t.csv": "".join(f"{n}+1i\n" for n in range(8192))}, "4096"),
        ("tx in out --packet-bytes 8193", {}, "8192"),
        (
            "link in out --pulse p.json",
            {"p.json": json.dumps({"fft_size": 16, "hop": 20, "tx": [1] * 641})},
            "640",
        ),
        ("design pops --fft-size 16 --hop 20 --length 321 --out p.json", {}, "320"),
        ("design hermite --fft-size 131072 --doppler 1 --overlap 4 --out p.json", {}, "262144"),
        ("design pops --starts 1001 --out p.json", {}, "1000"),
        ("design nuc --points 16 --snr 9 --starts 1001 --out c.json", {}, "1000"),
        (CHANNEL, {"t.csv": "0,0\n" * 4097}, "4096 rows"),
        (CHANNEL, {"t.csv": "0,0\n" * 10**6}, "4096 rows"),
        (CHANNEL, {"t.csv": "delay_s,power_db\n0.11,0"}, "0.1 s"),
        (SCENARIO, {"s.toml": "[sweep]\nsnr_db = { from = 0, to = 1e9 }"}, "10000"),
        (SCENARIO, {"s.toml": "[sweep]\nseed = { from = 0, to = 9000 }\nsnr_db = [1, 2]"}, "10000"),
        (SCENARIO, {"s.toml": "[stop]\ntrials = 1e13"}, "1e+12"),
        (SCENARIO, {"s.toml": 'kind = "grid"\nrows = 16385'}, "16384"),
        (f"{SCENARIO} --workers 100000", {"s.toml": "snr_db = 1"}, "1024"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_size_beyond_its_limit_is_refused(refusal, line, files, limit):
    for name, text in files.items():
        Path(name).write_text(text)
    assert limit in refusal(line)


def test_limits_of_recordings(refusal):
    write_tar("r.sigmf", dict.fromkeys(map(str, range(10_001)), b""))
    assert "10000 members" in refusal("rx r.sigmf out")
    Path("r.wav").write_bytes(wav(b"", more=chunk(b"JUNK", b"") * 1000))
    assert "1000 WAV chunks" in refusal("rx r.wav out")
    write_pair(b"", {"core:sample_rate": 7.69e9})
    assert "at most 1000" in refusal("rx r out")


@pytest.mark.parametrize(
    "line",
    ["profiles ~$p.toml", "sim ~s.toml", "link in out --channel ~t.csv", "design compare ~p.json"],
)
def test_a_name_that_starts_with_a_tilde_is_just_a_name(refusal, line):
    assert "No such file" in refusal(line)
