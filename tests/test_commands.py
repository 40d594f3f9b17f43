# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands, end to end. Those that need pipes or signals run as processes of their own."""

import base64
import hashlib
import json
import os
import pty
import random
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import link_helpers as air
import numpy as np
import pytest
from gnuradio.postofdm import bench, cli, demo, kernel, profiles, reproduce
from matplotlib.image import imread

POSTOFDM = [sys.executable, str(Path(__file__).parent.parent / "apps/postofdm")]
CHUNK = 1000 - 28
DATA = random.Random(1).randbytes(8 * CHUNK - 100)
BURST = profiles.load("fbmc").burst_samples(1000)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").write_bytes(DATA)


@pytest.fixture
def run(capfd):
    """Runs a command line with --json, checks its exit status and returns its document."""

    def run(line, status=0):
        found = cli.execute([*line.split(), "--json"])
        printed = capfd.readouterr()
        assert found == status, printed.err
        document = json.loads(printed.out)
        assert document["exit_status"] == status
        assert (document["error"] is None) == (status == 0)
        assert (document["error"] or "") in printed.err
        return document

    return run


def start(line, **options):
    options = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE) | options
    return subprocess.Popen([*POSTOFDM, *line.split()], **options)


def names():
    return sorted(path.name for path in Path().iterdir())


def silence(path, bursts):
    samples = np.fromfile(path, np.complex64).reshape(-1, BURST)
    samples[bursts] = 0
    samples.tofile(path)


def test_link_returns_a_megabyte_bit_for_bit(run):
    data = random.Random(2).randbytes(2**20)
    Path("in").write_bytes(data)
    result = run("link in out")
    assert Path("out").read_bytes() == data
    assert result["digest"] == hashlib.sha256(data).hexdigest()[:32]
    assert result["packets_received"] == result["packets_sent"] == -(-len(data) // CHUNK)
    assert names() == ["in", "out"]


def test_link_sends_an_empty_file(run):
    Path("in").write_bytes(b"")
    assert run("link in out")["packets"] == 1
    assert Path("out").read_bytes() == b""


def test_link_measures_the_channel_that_it_was_given(run):
    result = run("link in out --snr 12 --carrier-offset -20k")
    assert result["snr_db"] == pytest.approx(12, abs=1)
    assert result["frequency_offset_hz"] == pytest.approx(-20e3, abs=100)


def test_link_over_a_hopeless_channel_writes_nothing(run):
    assert not run("link in out --snr -20", status=1)["complete"]
    assert names() == ["in"]


@pytest.mark.parametrize("profile", profiles.names())
def test_a_sigmf_recording_needs_no_flag(run, profile):
    run(f"tx in rec --profile {profile}")
    assert run("rx rec out")["profile"] == profile
    assert Path("out").read_bytes() == DATA


@pytest.mark.parametrize(("extension", "size"), [("cf32", 8), ("cs16", 4), ("cs8", 2), ("cu8", 2)])
def test_each_raw_format(run, extension, size):
    assert run(f"tx in rec.{extension}")["samples"] == 8 * BURST
    assert Path(f"rec.{extension}").stat().st_size == 8 * BURST * size
    run(f"rx rec.{extension} out")
    assert Path("out").read_bytes() == DATA


def test_the_receiver_need_not_be_told_the_overrides(run):
    sent = run("tx in rec.cf32 --constellation 64qam --code-rate 3/4 --packet-bytes 528")
    changes = {"payload.constellation": "64qam", "payload.code_rate": "3/4"}
    assert sent["samples"] == 16 * profiles.load("fbmc").replace(changes).burst_samples(528)
    assert run("rx rec.cf32 out")["chunk_bytes"] == 500
    assert Path("out").read_bytes() == DATA


def test_the_profile_option_overrides_the_recordings(run):
    run("tx in rec --profile ofdm")
    meta = json.loads(Path("rec.sigmf-meta").read_text())
    meta["global"] |= {"postofdm:profile": {"fft_size": "many"}, "core:sample_rate": 1e6}
    Path("rec.sigmf-meta").write_text(json.dumps(meta))
    assert "rec.sigmf-meta" in run("rx rec out", status=2)["error"]
    assert "1 MS/s" in run("rx rec out --profile ofdm")["warnings"][0]


def tx_impair_rx(run, impair):
    """The file through a raw recording that numpy alone has spoilt. Returns what rx measured."""
    run("tx in sent.cf32")
    samples = np.pad(np.fromfile("sent.cf32", np.complex64), (12345, 500))
    impair(samples).astype(np.complex64).tofile("heard.cf32")
    result = run("rx heard.cf32 out")
    assert Path("out").read_bytes() == DATA
    return result


@pytest.mark.parametrize(("hertz", "ppm", "gain"), [(100e3, -40, 1e-3), (-100e3, 40, 1)])
def test_a_file_survives_5_db_with_offsets_at_any_level(run, hertz, ppm, gain):
    def impair(samples):
        moved = air.shifted(air.resampled(samples, ppm, 0.4), hertz)
        return gain * air.with_noise(np.random.default_rng(1), moved, 5)

    result = tx_impair_rx(run, impair)
    assert result["snr_db"] == pytest.approx(5, abs=0.7)
    assert result["frequency_offset_hz"] == pytest.approx(hertz, abs=50)
    assert result["level_db"] == pytest.approx(20 * np.log10(0.2 * gain), abs=0.5)


def test_a_file_survives_15_db_with_dc_twelve_bits_and_a_stronger_echo(run):
    def impair(samples):
        echoed = air.with_echoes(samples, {0: 0.6, 11.3: -0.4j, 30.72: 1j})
        moved = air.shifted(air.resampled(echoed, 40), 77e3)
        return air.quantised(air.with_noise(np.random.default_rng(2), moved, 15) + 0.2, 12)

    tx_impair_rx(run, impair)


def test_rx_names_the_profile_when_bursts_are_there_but_unreadable(run):
    run("tx in rec.cf32 --profile ofdm")
    assert "--profile ofdm" in run("rx rec.cf32 out", status=1)["error"]


def test_link_warns_of_a_channel_that_no_receiver_can_follow(run):
    assert "no receiver" in run("link in out --channel iid-rayleigh", status=1)["warnings"][0]


def test_own_taps_travel_in_the_recording_which_may_name_no_file(run):
    np.savetxt("taps.txt", np.sin(np.pi * np.arange(512) / 512))
    Path("p.toml").write_text('[waveform]\nname = "oqam"\npulse = "taps.txt"')
    assert "would overwrite" in run("link in taps.txt --profile p.toml", status=2)["error"]
    run("tx in rec --profile p.toml")
    Path("taps.txt").rename("moved.txt")
    run("rx rec out")
    assert Path("out").read_bytes() == DATA
    meta = json.loads(Path("rec.sigmf-meta").read_text())
    meta["global"]["postofdm:profile"]["waveform"]["pulse"] = "moved.txt"
    Path("rec.sigmf-meta").write_text(json.dumps(meta))
    assert "not the name of a file" in run("rx rec out", status=2)["error"]


def test_missing_packets_are_named_and_the_rest_is_kept(run):
    Path("out").write_bytes(b"old")
    run("tx in rec.cf32")
    silence("rec.cf32", [0, 3, 4, 7])
    result = run("rx rec.cf32 out", status=1)
    assert result["missing"] == [[0, 0], [3, 4], [7, 7]]
    assert "missing 4 of 8 packets: 0, 3-4, 7" in result["error"]
    expected = bytes(0 if n // CHUNK in (0, 3, 4, 7) else byte for n, byte in enumerate(DATA))
    assert Path("out.partial").read_bytes() == expected
    assert Path("out").read_bytes() == b"old"


def test_repeat_fills_gaps(run):
    run("tx in rec.cf32 --repeat 2")
    silence("rec.cf32", [0, 3, 7, 8 + 1, 8 + 4])
    assert run("rx rec.cf32 out")["packets_repeated"] == 3
    assert Path("out").read_bytes() == DATA


def test_rx_says_what_it_saw_in_a_recording_without_bursts(run):
    Path("rec.cs16").write_bytes(bytes(4001))
    result = run("rx rec.cs16 out", status=1)
    assert "1,000 samples held no readable burst" in result["error"]
    assert "torn sample" in result["warnings"][0]
    Path("rec.cs16").write_bytes(b"")
    run("rx rec.cs16 out", status=1)
    assert names() == ["in", "rec.cs16"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "name a command"),
        ("lnik in out", "did you mean 'link'"),
        ("link in", "required: OUT"),
        ("link absent out", "cannot read absent"),
        ("link . out", "cannot read ."),
        ("link in no/out", "folder does not exist"),
        ("link in ./in", "would overwrite the input"),
        ("link a.partial a", "would overwrite the input"),
        ("link in p.toml --profile p.toml", "would overwrite the input"),
        ("link in out --profile fmbc", "did you mean 'fbmc'"),
        ("link in out --channel moon", "moon"),
        ("link in out --channel table", "--channel room.csv"),
        ("link in out --repeat 0", "at least 1"),
        ("link in out --packet-bytes 28", "at least 29"),
        ("link in out --packet-bytes 8193", "8192"),
        ("link in out --constellation 7psk", "7psk"),
        ("tx in -", "--json needs standard output"),
        ("tx r.sigmf-data r", "would overwrite the input"),
        ("rx r r.sigmf-data", "would overwrite the input"),
        ("rx absent.cf32 out", "cannot read absent.cf32"),
        ("profiles absent", "absent"),
        ("reproduce absent", "unknown experiment"),
        ("bench absent", "unknown benchmark"),
        ("demo --out in", "cannot make the folder"),
    ],
)
def test_bad_input_is_explained_and_changes_nothing(run, line, cause):
    for name in ("a.partial", "r.sigmf-data"):
        Path(name).write_bytes(DATA)
    Path("p.toml").write_text(profiles.load("fbmc").to_toml())
    before = {name: Path(name).read_bytes() for name in names()}
    assert cause in run(line, status=2)["error"]
    assert {name: Path(name).read_bytes() for name in names()} == before


@pytest.mark.parametrize("command", cli.COMMANDS)
def test_each_command_has_help(run, command):
    assert f"usage: postofdm {command}" in run(f"{command} --help")["text"]
    assert command in run("--help")["text"]


def test_tx_pipes_into_rx_from_standard_input_to_standard_output():
    with start("tx - - --repeat 2") as tx, start("rx - -", stdin=tx.stdout) as rx:
        tx.stdin.write(DATA)
        tx.stdin.close()
        assert rx.communicate()[0] == DATA
    assert (tx.returncode, rx.returncode) == (0, 0)


def test_gnu_radios_logger_stays_off_standard_output():
    script = (
        "from gnuradio import gr; from gnuradio.postofdm import cli; "
        "cli.main(); gr.logger('probe').error('logged')"
    )
    done = subprocess.run([sys.executable, "-c", script, "profiles", "--json"], capture_output=True)
    assert json.loads(done.stdout)["default"] == "fbmc"
    assert b"logged" in done.stderr


def test_a_transfer_starts_without_the_slow_imports():
    script = "import sys; from gnuradio.postofdm import cli; print(cli.main(), *sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "link", "in", "out"], capture_output=True)
    status, *modules = done.stderr.decode().splitlines()[-1].split()
    assert status == "0"
    assert not {"matplotlib", "scipy", "sigmf"} & set(modules)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_rx_keeps_what_it_received(run, number):
    run("tx in rec.cf32")
    with start("rx - out --json") as rx:
        # The silence is more than a pipe holds, so by now rx has read the three bursts.
        rx.stdin.write(Path("rec.cf32").read_bytes()[: 3 * BURST * 8] + bytes(2**21))
        rx.stdin.flush()
        rx.send_signal(number)
        assert rx.wait() == 1
        result = json.loads(rx.stdout.read())
    assert (result["interrupted"], result["missing"]) == (True, [[3, 7]])
    assert Path("out.partial").read_bytes() == DATA[: 3 * CHUNK].ljust(len(DATA), b"\0")


@pytest.mark.parametrize("ending", ["Broken pipe", "interrupted"])
def test_tx_ends_when_its_reader_leaves_or_stalls_through_ctrl_c(ending):
    with start("tx in - --repeat 1000") as tx:
        tx.stdout.read(1000)
        if ending == "interrupted":
            tx.send_signal(signal.SIGINT)
        else:
            tx.stdout.close()
        assert tx.wait() == 1
        (message,) = tx.stderr.read().decode().splitlines()
    assert ending in message


def test_a_full_disk_leaves_the_old_recording(run):
    run("tx in rec --constellation 256qam")
    before = {name: Path(name).read_bytes() for name in names()}
    with start(
        "tx in rec", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**19, 2**19))
    ) as tx:
        assert tx.communicate()[1] == b"postofdm: rec.sigmf-data: File too large\n"
    assert tx.returncode == 1
    assert {name: Path(name).read_bytes() for name in names()} == before


def test_a_terminal_gets_a_progress_bar_and_plain_names():
    ours, theirs = pty.openpty()
    shown = b""
    with start("link in [bold]out", stderr=theirs, env=os.environ | {"TERM": "xterm"}) as link:
        os.close(theirs)
        with suppress(OSError):
            while text := os.read(ours, 4096):
                shown += text
    os.close(ours)
    assert link.returncode == 0
    assert b"100%" in shown
    assert b"into [bold]out" in shown


def test_profiles_lists_them_and_prints_one_that_loads_again(run, capfd):
    listed = {entry["name"]: entry for entry in run("profiles")["profiles"]}
    assert list(listed) == profiles.names()
    assert listed["fbmc"]["bit_rate"] == pytest.approx(8000 * 7.68e6 / BURST)
    assert cli.execute(["profiles"]) == 0
    assert [line.split()[0] for line in capfd.readouterr().out.splitlines()[1:]] == list(listed)
    assert cli.execute(["profiles", "ofdm"]) == 0
    Path("mine.toml").write_text(capfd.readouterr().out)
    assert run("profiles mine.toml")["settings"] == profiles.load("ofdm").to_dict()


def test_reproduce_gives_each_verdict(run, capfd, monkeypatch):
    def close(quick):
        yield reproduce.Figure("SIR", 55, 54.5 if quick else 54.9, "dB", 1)
        yield reproduce.Figure("claim", 14, 22, "%", 1, required=False)

    entries = [
        reproduce.Experiment("sir-close", "near enough", close),
        reproduce.Experiment("sir-far", "", lambda _: [reproduce.Figure("SIR", 55, 40, "dB", 1)]),
        reproduce.Experiment("other", "", lambda _: [reproduce.Figure("SIR", 1, np.nan, "", 1)]),
    ]
    monkeypatch.setattr("gnuradio.postofdm.cli.reproduce.experiments", lambda: entries)
    (found,) = run("reproduce sir-close --quick")["experiments"]
    assert [(figure["ours"], figure["verdict"]) for figure in found["figures"]] == [
        (54.5, "met"),
        (22, "not reproduced"),
    ]
    assert run("reproduce sir", status=1)["error"] == "figures missed in: sir-far"
    assert run("reproduce", status=1)["experiments"][2]["figures"][0]["ours"] is None
    assert [entry["name"] for entry in run("reproduce --list")["experiments"]] == [
        entry.name for entry in entries
    ]
    assert cli.execute(["reproduce", "sir-close"]) == 0
    assert capfd.readouterr().out.splitlines()[2].split() == [
        "SIR",
        "paper",
        "55",
        "54.9",
        "dB",
        "±1",
        "met",
    ]


def test_bench_gives_each_verdict(run, capfd, monkeypatch):
    def workload(items):
        return lambda: bench.Workload(time.time, items)

    def absent():
        raise bench.Unavailable("install the baseline")

    entries = [
        bench.Benchmark("fast", "", "items", workload(1000), "one item", workload(1), 2),
        bench.Benchmark("slow", "", "items", workload(1), "many items", workload(1000), 2),
        bench.Benchmark("faint", "", "items", workload(1), "nothing", absent, 2),
    ]
    measure = bench.measure
    monkeypatch.setattr(bench, "benchmarks", lambda: entries)
    monkeypatch.setattr(bench, "measure", lambda entry: measure(entry, 0.002))
    result = run("bench", status=1)
    assert [entry["verdict"] for entry in result["benchmarks"]] == ["met", "missed", "unavailable"]
    assert result["simd_target"] == kernel.simd_target()
    assert [entry["name"] for entry in run("bench fa")["benchmarks"]] == ["fast", "faint"]
    run("bench faint", status=1)
    assert cli.execute(["bench"]) == 1
    assert " missed " in capfd.readouterr().out


def test_demo_shows_each_lost_packet_as_a_black_stripe(run):
    results = run("demo")["profiles"]
    assert [result["name"] for result in results] == profiles.names()
    sent = demo.draw_picture().ravel()
    page = Path("postofdm-demo/report.html").read_text()
    for result in results:
        expected, chunk = sent.copy(), profiles.load(result["name"]).packet_bytes - 28
        for first, last in result["missing"]:
            expected[first * chunk : (last + 1) * chunk] = 0
        saved = imread(f"postofdm-demo/{result['name']}.png")[..., :3]
        np.testing.assert_array_equal(np.rint(255 * saved).ravel(), expected)
        assert result["packet_loss"] < 0.5
        assert base64.b64encode(Path(result["picture"]).read_bytes()).decode() in page
    assert any(result["missing"] for result in results)
    assert page.count("<svg") == len(list(Path("postofdm-demo/plots").iterdir())) == 4
