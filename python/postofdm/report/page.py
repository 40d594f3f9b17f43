# SPDX-License-Identifier: GPL-3.0-or-later
"""One HTML file that needs no other file, no script and no network."""

import base64
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from ..files.atomic import make_folder, write_file
from .plot import Plot
from .text import escaped


@dataclass(frozen=True)
class Table:
    """A heading that starts with '>' aligns its column right. A cell's second line is set small."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class Image:
    title: str
    png: bytes
    caption: str = ""


@dataclass(frozen=True)
class Gallery:
    """Pictures side by side, with room for a plot after them."""

    images: Sequence[Image]
    plot: Plot | None = None


@dataclass(frozen=True)
class Details:
    """Preformatted text that is folded away under its summary."""

    summary: str
    text: str


Block = str | Plot | Table | Gallery | Details
"""A string is a paragraph. Plots that follow each other stand side by side."""


@dataclass(frozen=True)
class Section:
    """One that is `folded` shows only its title until it is opened."""

    title: str
    blocks: Sequence[Block]
    folded: bool = False


@dataclass(frozen=True)
class Page:
    title: str
    introduction: str
    sections: Sequence[Section]
    footer: str = ""

    def save(self, path: Path, plot_folder: Path | None = None) -> list[Path]:
        """Write the page, and each plot as SVG if there is a folder for them. Returns the files."""
        blocks = (block for section in self.sections for block in section.blocks)
        shown = (block.plot if isinstance(block, Gallery) else block for block in blocks)
        plots = [block for block in shown if isinstance(block, Plot)]
        from .drawing import to_svg  # Importing matplotlib takes half a second.

        drawings = {id(plot): to_svg(plot) for plot in plots}
        files = {path: self._html(drawings)}
        if plot_folder is not None:
            make_folder(plot_folder)
            for plot in plots:
                files[_free_path(plot_folder, plot.name, files)] = drawings[id(plot)]
        for file, content in files.items():
            write_file(file, content)
        return list(files)

    def _html(self, drawings: dict[int, str]) -> str:
        style = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
        lines = [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            '<link rel="icon" href="data:,">',
            _element("title", self.title),
            f"<style>\n{style}</style>\n</head>\n<body>\n<header>",
            _element("h1", self.title),
            _element("p", self.introduction),
            "</header>",
        ]
        for section in self.sections:
            tag, heading = ("details", "summary") if section.folded else ("section", "h2")
            lines += [f"<{tag}>", _element(heading, section.title)]
            for are_plots, run in groupby(section.blocks, lambda block: isinstance(block, Plot)):
                blocks = "\n".join(_block(block, drawings) for block in run)
                lines.append(f'<div class="plots">\n{blocks}\n</div>' if are_plots else blocks)
            lines.append(f"</{tag}>")
        return "\n".join([*lines, _element("footer", self.footer), "</body>\n</html>\n"])


def _free_path(folder: Path, name: str, taken: dict[Path, str]) -> Path:
    stem = re.sub(r"[^a-z0-9_]+", "-", name.lower())[:80].strip("-") or "plot"
    paths = (folder / f"{stem}{f'-{n}' * (n > 1)}.svg" for n in range(1, len(taken) + 2))
    return next(path for path in paths if path not in taken)


def _element(tag: str, text: str) -> str:
    return f"<{tag}>{escaped(text)}</{tag}>" if text else ""


def _block(block: Block, drawings: dict[int, str]) -> str:
    if isinstance(block, Plot):
        return _figure(drawings[id(block)], block.title, block.caption)
    if isinstance(block, Table):
        return _table(block)
    if isinstance(block, Gallery):
        images = "".join(map(_image, block.images))
        if block.plot:
            return f'<div class="story">{images}{_block(block.plot, drawings)}</div>'
        return f'<div class="gallery">{images}</div>'
    if isinstance(block, Details):
        content = _element("summary", block.summary) + _element("pre", block.text)
        return f"<details>{content}</details>"
    return _element("p", block)


def _figure(content: str, title: str, caption: str) -> str:
    text = f"{_element('b', title)} {escaped(caption)}"
    return f"<figure>{content}<figcaption>{text}</figcaption></figure>"


def _image(image: Image) -> str:
    source = f"data:image/png;base64,{base64.b64encode(image.png).decode()}"
    return _figure(f'<img alt="{escaped(image.title)}" src="{source}">', image.title, image.caption)


def _table(table: Table) -> str:
    classes = [' class="number"' * heading.startswith(">") for heading in table.headings]

    def row(tag: str, cells: Sequence[str]) -> str:
        parts = (cell.partition("\n") for cell in cells)
        texts = (escaped(first) + _element("small", second) for first, _, second in parts)
        pairs = zip(classes, texts, strict=True)
        return f"<tr>{''.join(f'<{tag}{kind}>{text}</{tag}>' for kind, text in pairs)}</tr>\n"

    head = row("th", [heading.removeprefix(">") for heading in table.headings])
    body = "".join(row("td", cells) for cells in table.rows)
    return f'<div class="table"><table><thead>{head}</thead><tbody>\n{body}</tbody></table></div>'
