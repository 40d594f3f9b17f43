# SPDX-License-Identifier: GPL-3.0-or-later
"""Pages, plots and CSV show users' text as it is."""

import csv
import math
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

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
    svg = plot().to_svg()
    assert texts(svg).count(NAME) == 2
    assert "bell\ufffd" in texts(svg)
    assert [text for text in texts(svg) if text.startswith("10")] == ["10⁻³", "10⁻²", "10⁻¹", "10⁰"]
    assert svg == plot().to_svg()


def test_a_plot_with_nothing_to_show_still_has_axes():
    series = [Series("", [0, 1], [0, math.nan], [0, 0], [1, math.inf]), Series("none", [], [])]
    svg = Plot("p", "", Axes("x", "y", log_y=True, categories=("one", "two")), series).to_svg()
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
    row = ["=A1", " +1", "-x", "@y", 'a,"b"\nc', -1.5, None, math.nan]
    (read,) = csv.reader(to_csv([row]).splitlines(keepends=True))
    assert read == ["'=A1", "' +1", "'-x", "'@y", 'a,"b"\nc', "-1.5", "", ""]
