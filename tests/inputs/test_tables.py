# SPDX-License-Identifier: GPL-3.0-or-later
import numpy as np
import pytest
from gnuradio.postofdm import constellations, pulses
from gnuradio.postofdm.channels.path_file import read_paths
from gnuradio.postofdm.inputs import repairs
from gnuradio.postofdm.inputs.tables import parse_number, read_table

pytestmark = pytest.mark.filterwarnings("ignore::gnuradio.postofdm.RepairWarning")


def table_of(tmp_path, content, least_columns=1):
    path = tmp_path / "t.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_table(path, least_columns)


def numbers(table):
    return np.transpose([table.complex_column(i) for i in range(table.width)]).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "a,b\n0,-1.5\n30,2\n",
        "\ufeffa,b\r\n0,-1.5\r\n30,2",
        "a,b\r0,-1.5\r30,2\r",
        "a\tb\r\n0\t-1.5\r\n30\t2\r\n".encode("utf-16"),
        "a,b\n0,-1.5\n30,2\n".encode("utf-16-be"),
        "sep=;\na;b\n0;-1,5\n30;2\n",
        "Survey 3, room 12; north\n\na;b\n0;-1,5\n;\n30;2,0\n",
        "Channel 3\na b\n0 -1,5\n30 2\n",
        "2024 survey,\na,b\n0,-1.5,\n30,2,\n",
        '"a","b"\n"0","-1,5"\n"30","2"\n',
        "# made by hand\n# a b\n0.0e0   -1.5  # first\n\n% second\n 3E1 +2\n",
        ",a,b\n,0,\u22121.5\n,30,2\u00a0\n",
        "a|b\n0|-1.5\n30|2\n",
    ],
)
def test_spellings_of_one_table(tmp_path, content):
    table = table_of(tmp_path, content)
    assert table.header == ("a", "b")
    assert numbers(table) == [[0, -1.5], [30, 2]]


@pytest.mark.parametrize(
    ("content", "least_columns", "wanted"),
    [
        ("1\n0,5\n", 1, [[1], [0.5]]),
        ("1,5\n2,5\n", 2, [[1, 5], [2, 5]]),
        ("re,im\n1,5\n2,5\n", 1, [[1, 5], [2, 5]]),
        ("1, 5", 1, [[1, 5]]),
        ("1 + 2i  -1 - 2i\n(1+0j) -2.5e-1j\n", 1, [[1 + 2j, -1 - 2j], [1, -0.25j]]),
        ("1+2i,3-4i\n", 1, [[1 + 2j, 3 - 4j]]),
        ("0,5+1,5i;2\n", 1, [[0.5 + 1.5j, 2]]),
    ],
)
def test_commas_and_complex_numbers(tmp_path, content, least_columns, wanted):
    assert numbers(table_of(tmp_path, content, least_columns)) == wanted


def test_labels_and_units(tmp_path):
    table = table_of(tmp_path, "kind delay (ns) power [dB]\nLOS 0 -1\nNLOS 5 -2\n")
    assert table.header == ("kind", "delay (ns)", "power [dB]")
    assert table.real_column(1).tolist() == [0, 5]
    assert table.lines == (2, 3)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no numbers"),
        ("a,b\n", "holds no numbers"),
        ("a,b\n0,1\n3,x\n", r"line 3: 'x' is not a number \(column 2\)"),
        ("a,b\nO,-1\n3,-2\n", "line 2: 'O' is not a number"),
        ("0.1x\n0.2\n", "line 1: '0.1x' is not a number"),
        ("a,b\n0,-1\nmore\n3,-2\n", "line 3: 'more' is not a number"),
        ("a,b\n0,-1\n3\n", "line 3: a cell is empty"),
        ("a,b\n0,-1,5\n3,-2,5\n", "line 2: it has 3 columns, but the table has 2"),
        ("nan\n1\n", "line 1: 'nan' is not a number"),
        ("1\n1e999\n", "line 2: '1e999' is too large"),
        ("1,5\n2,5\n", "line 1: '1,5' could be one number or two"),
        ("0;-1,5\n1.090;-2,5\n", "line 2: '1.090': decimal points and commas are mixed"),
        ("0;-1\n1.090;-2\n", "line 2: '1.090' is ambiguous; write 1090 or 1.0900"),
        (b"\n\x81s\n1\n", "line 2: not UTF-8"),
        (b"\xef\xbb\xbf\xb5s\n1\n", "line 1: not UTF-8"),
        (b"\x93NUMPY\x01\0v\0", "line 1: not text"),
        (b"PK\x03\x04\x14\0\0\0", "line 1: not text"),
    ],
)
def test_errors_name_file_line_and_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=rf"t\.csv,? {message}"):
        numbers(table_of(tmp_path, content))


def test_a_real_column_refuses_complex_numbers(tmp_path):
    with pytest.raises(ValueError, match="line 2: '2i' is complex"):
        table_of(tmp_path, "1\n2i\n").real_column(0)


def test_parse_number():
    assert [parse_number(text) for text in (" 2,5E-3", "1 - i", "1+-2J")] == [
        0.0025,
        1 - 1j,
        1 - 2j,
    ]
    for text in ("1 000", "1_000", "1.2.3", "inf", "i", "(3)"):
        with pytest.raises(ValueError, match="is not a number"):
            parse_number(text)


@pytest.mark.parametrize(
    "content",
    [
        "% MATLAB\nh = [1 -2.5; 3 4+1i];\n",
        "[1, ...\n -2.5\n 3, 4 + 1i]",
        '"1","-2.5"\n"3","4+1i"',
        "```csv\n1,-2.5\n3,4+1j\n```",
        "\uff11\uff0c\uff0d\uff12\uff0e\uff15\n3,4+1i",
    ],
)
def test_a_table_pasted_from_elsewhere(tmp_path, content):
    assert numbers(table_of(tmp_path, content)) == [[1, -2.5], [3, 4 + 1j]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("(0.5)\n1\n2", "line 1: '.0.5.' is not"), ("n,tap\n0,1\n1,2\nTotal,3", "line 4: it sums up")],
)
def test_no_row_is_silently_lost_or_gained(tmp_path, content, cause):
    with pytest.raises(ValueError, match=cause):
        table_of(tmp_path, content)


def test_excels_code_page_is_read_and_another_is_not_misread(tmp_path):
    path, text = tmp_path / "t.csv", "Delay (\u00b5s);Power (dB)\r\n0;0\r\n0,05;-3\r\n"
    path.write_bytes(text.encode("cp1252"))
    assert read_paths(path) == ([0, pytest.approx(50e-9)], [0, -3])
    path.write_bytes(text.encode("cp850"))
    with pytest.raises(ValueError, match="must be a time in s, ms, us"):
        read_paths(path)
    path.write_bytes("Gr\u00f6\u00dfe\n1\n3\n".encode("cp1252"))
    assert pulses.read_taps(path).tolist() == [1, 3]


@pytest.mark.parametrize("taps", [[1, 3, 2], [[1.0], [3.0], [2.0]], [1 + 0j, 3, 2]])
def test_taps_come_from_npy(tmp_path, taps):
    np.save(tmp_path / "t.npy", taps)
    assert pulses.read_taps(tmp_path / "t.npy").tolist() == [1, 3, 2]


@pytest.mark.parametrize("taps", [[1j, 2], [[1, 2], [3, 4]], [1, np.nan], [], ["a"], [None]])
def test_an_array_that_is_not_taps_is_refused(tmp_path, taps):
    np.save(tmp_path / "t.npy", taps)
    with pytest.raises(ValueError, match=r"t\.npy: "):
        pulses.read_taps(tmp_path / "t.npy")


@pytest.mark.parametrize(
    ("read", "content", "told"),
    [
        (read_paths, "# a title\nDelay;Power\n[ns];[dB]\n0;0\n30;-1.5\n", []),
        (pulses.read_taps, "h = [1 2 3];", []),
        (pulses.read_taps, "n,tap\n0,1\n1,3\n", []),
        (
            read_paths,
            "delay_ns;power_db\n0;0\n1,5;-1\n3;-2,5\n4;-2,5\n5;-3\n6;-3,5\n",
            ["line 3: '1,5' was read as 1.5; likewise lines 4 to 5, 7"],
        ),
        (read_paths, "0 0\n1e-6 \u22123\n", ["line 2: '1e-6 \u22123' was read as '1e-6 -3'"]),
        (pulses.read_taps, "My pulse\ntap\n1\n3\n", ["line 1: 'My pulse' is no row"]),
        (pulses.read_taps, "```\n1\n3\n```", ["line 1: '```' is no row", "line 4: '```'"]),
        (pulses.read_taps, b"#\nGr\xf6\xdfe\n1\n3\n", ["line 2: not UTF-8"]),
        (pulses.read_taps, "tap,imag\n1,5\n3,2\n", ["line 1: column 2 (imag) was ignored"]),
        (
            read_paths,
            "\n# delay_ns doppler_hz power_db phase\n0 5 0 0\n30 7 -3 90\n",
            ["line 2: column 2 (doppler_hz) was ignored", "line 2: column 4 (phase) was ignored"],
        ),
        (constellations.load, "re,im,p\n1,0,0.3\n-1,0,0.7\n", ["line 1: column 3 (p) was ignored"]),
    ],
)
def test_what_is_mended_or_ignored_is_told_with_its_line(tmp_path, read, content, told):
    path, found = tmp_path / "t.csv", []
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with repairs.told_to(found.append):
        read(path)
    assert len(found) == len(told), found
    for message, start in zip(found, told, strict=True):
        assert message.startswith(f"{path}, {start}")


def test_a_decimal_comma_in_json_is_told(tmp_path):
    (tmp_path / "c.json").write_text('[\n"-1",\n"1,5"]')
    with pytest.warns(repairs.RepairWarning, match="line 3: '1,5' was read as 1.5"):
        constellations.load(tmp_path / "c.json")


def test_a_phase_is_not_taken_for_the_power(tmp_path):
    (tmp_path / "t.csv").write_text("delay_ns,phase\n0,0\n30,-90\n")
    with pytest.raises(ValueError, match="'phase' is neither a delay nor a power"):
        read_paths(tmp_path / "t.csv")
