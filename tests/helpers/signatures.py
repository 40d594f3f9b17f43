# SPDX-License-Identifier: GPL-3.0-or-later
"""The parameters of a function, whether it is written in Python, bound or a stub."""

import ast
import inspect
import re
from typing import NamedTuple

REQUIRED = inspect.Parameter.empty


class Parameter(NamedTuple):
    name: str
    default: object
    keyword_only: bool


def of_definition(definition):
    """From a function's syntax tree, without `self`. Positional-only ones have no name."""

    def value(node):
        found = REQUIRED if node is None else ast.literal_eval(node)
        return tuple(found) if isinstance(found, list) else found

    given = definition.args
    names = [None if a.arg != "self" else a.arg for a in given.posonlyargs]
    names += [argument.arg for argument in given.args]
    defaults = [None] * (len(names) - len(given.defaults)) + given.defaults
    found = [Parameter(n, value(d), False) for n, d in zip(names, defaults, strict=True)]
    for argument, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
        found.append(Parameter(argument.arg, value(default), True))
    return [parameter for parameter in found if parameter.name != "self"]


def of_binding(function):
    """A list for each overload, from the lines that pybind11 puts in the docstring."""
    overloads = []
    for text in re.findall(rf"^(?:\d\. )?{function.__name__}\((.*)\) -> ", function.__doc__, re.M):
        # The types may be in C++.
        text = re.sub(r"\b(\w+): (?:\[[^=]*?\]+|[^,=\[])+?(?= = |, |$)", r"\1", text)
        found = of_definition(ast.parse(f"def f({text}): ...").body[0])
        overloads.append(
            [p._replace(name=None) if re.match(r"arg\d", p.name) else p for p in found]
        )
    return overloads


def of_constructor(kind):
    if not inspect.isfunction(kind.__init__):
        return of_binding(kind.__init__)[0]
    return [
        Parameter(p.name, p.default, p.kind == p.KEYWORD_ONLY)
        for p in inspect.signature(kind).parameters.values()
        if p.kind != p.VAR_KEYWORD
    ]
