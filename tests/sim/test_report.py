# SPDX-License-Identifier: GPL-3.0-or-later
"""Pages, plots and CSV show users' text as it is."""

import csv
import json
import math
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

from gnuradio.postofdm import cli
from gnuradio.postofdm.report import (
    Axes,
    Details,
    Gallery,
    Image,
    Page,
    Plot,
    Section,
    Series,
    Table,
    to_csv,
)
from gnuradio.postofdm.report.drawing import to_svg

NAME = '_a$\\frac{$ <script>"&amp;" 波'


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


def plot(name="p"):
    series = [Series(NAME, [0, 1, 2], [0.5, 2e-3, 0], [0.4, 1e-3, 0], [0.6, 3e-3, 1e-4])]
    return Plot(name, NAME, Axes(NAME, "bell\a", log_y=True), series, NAME)


class Outline(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.links, self.texts = set(), [], []
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key.endswith(("src", "href"))]

    def handle_data(self, data):
        self.texts.append(data.strip())


def test_a_plot_keeps_names_as_text_and_spans_the_datas_decades():
    svg = to_svg(plot())
    assert texts(svg).count(NAME) == 2
    assert "bell\ufffd" in texts(svg)
    assert [text for text in texts(svg) if text.startswith("10")] == ["10⁻³", "10⁻²", "10⁻¹", "10⁰"]
    assert svg == to_svg(plot())


def test_a_plot_with_nothing_to_show_still_has_axes():
    series = [Series("", [0, 1], [0, math.nan], [0, 0], [1, math.inf]), Series("none", [], [])]
    svg = to_svg(Plot("p", "", Axes("x", "y", log_y=True, categories=("one", "two")), series))
    assert {"one", "two", "y", "none"} <= set(texts(svg))


def test_a_page_is_one_file_and_its_plots_stay_in_their_folder(tmp_path):
    blocks = [
        NAME,
        plot("../A b"),
        plot("a/b"),
        Table([NAME, ">n"], [[NAME, f"1\n{NAME}"]]),
        Gallery([Image(NAME, b"png", NAME)]),
        Details(NAME, NAME),
    ]
    files = Page(NAME, NAME, [Section(NAME, blocks)]).save(tmp_path / "p.html", tmp_path / "svg")
    names = ["p.html", "svg/a-b.svg", "svg/a-b-2.svg"]
    assert files == [tmp_path / name for name in names]
    page = files[0].read_text()
    outline = Outline(page)
    assert "script" not in outline.tags
    assert outline.texts.count(NAME) == 22
    assert all(link.startswith(("#", "data:")) for link in outline.links)
    ids = re.findall(r' id="([^"]*)"', page)
    assert len(ids) == len(set(ids))


def test_csv_holds_no_formulas():
    row = ["=A1", " +1", "-x", "@y", 'a,"b"\nc', -1.5, None, math.nan, -math.inf]
    (read,) = csv.reader(to_csv([row]).splitlines(keepends=True))
    assert read == ["'=A1", "' +1", "'-x", "'@y", 'a,"b"\nc', "-1.5", "", "", ""]


def test_names_stay_text_in_all_that_sim_and_design_write(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    name = '=1"><script>$\\frac$ & [bold]\x1b[2J'
    quoted = json.dumps(name)
    (tmp_path / "s.toml").write_text(
        f'name = {quoted}\ndescription = {quoted}\nmeasure = ["packet_loss"]\nstop.trials = 1\n'
        f'profiles = [{{ base = "ofdm", name = {quoted} }}]\n'
        f"[[sweep.case]]\nname = {quoted}\nsnr_db = 9\n"
    )
    (tmp_path / f"{name}.csv").write_text("delay_ns,power_db\n0,0\n100,-3")
    design = [
        "design",
        "fmt",
        "--fft-size",
        "16",
        "--channel",
        f"{name}.csv",
        "--out",
        f"{name}.json",
    ]
    assert cli.execute(["sim", "s.toml", "--out", "out", "--workers", "1"]) == 0
    assert cli.execute(design) == 0
    assert "\x1b" not in "".join(capfd.readouterr())
    shown = name.replace("\x1b", "\ufffd")
    for page in (tmp_path / "out/report.html", tmp_path / f"{name}.html"):
        outline = Outline(page.read_text())
        assert "script" not in outline.tags
        assert any(shown in text for text in outline.texts)
    assert any(shown in text for svg in tmp_path.rglob("*.svg") for text in texts(svg.read_text()))
    rows = list(csv.reader((tmp_path / "out/results.csv").read_text().splitlines()))
    assert rows[1][:2] == [f"'{shown}"] * 2


def test_points_without_errors_keep_their_place_on_the_x_axis():
    series = [Series("", [12, 18, 24], [0.5, 0, 0])]
    svg = to_svg(Plot("p", "", Axes("SNR", "Loss", log_y=True), series))
    assert {"12", "18", "24"} <= set(texts(svg))
