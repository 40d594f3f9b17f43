# SPDX-License-Identifier: GPL-3.0-or-later
"""A compiled module's stub, from the signatures that pybind11 writes into its docstrings."""

import inspect
import re
from collections.abc import Iterator
from types import ModuleType
from typing import Any

_BINDINGS = r"gnuradio\.postofdm\.bindings"
# The versions of pybind11 spell these differently.
_SPELLINGS = (
    (r"\b(List|Tuple|Dict|Set)\[", lambda match: f"{match[1].lower()}["),
    (r"\bcpp_function\b|\bCallable\b(?!\[)", "Callable[[], None]"),
    (r"numpy\.ndarray\[numpy\.(\w+)\]", r"NDArray[np.\1]"),
    (r"gnuradio\.(\w+)\.\1_python\.", r"\1."),
    (r"Optional\[((?:[^\[\]]|\[(?:[^\[\]]|\[[^\[\]]*\])*\])*)\]", r"\1 | None"),
)
_IMPORTS = {
    "Callable[": "from collections.abc import Callable",
    "Sequence[": "from collections.abc import Sequence",
    "overload": "from typing import overload",
    "np.": "import numpy as np",
    "ArrayLike": "from numpy.typing import ArrayLike",
    "NDArray": "from numpy.typing import NDArray",
    **{f"{part}.": f"from gnuradio import {part}" for part in ("digital", "fec", "gr")},
}


def stub(module: ModuleType) -> str:
    """Not yet formatted."""
    body = "\n".join(_members(module, vars(module)))
    body = body.replace(f"{module.__name__}.", "")
    for pattern, spelling in _SPELLINGS:
        body = re.sub(pattern, spelling, body)
    if "::" in body:
        raise TypeError(f"{module.__name__} uses a type before it is bound: {body}")
    siblings = sorted(set(re.findall(rf"{_BINDINGS}\.(\w+)\.(\w+)", body)))
    body = re.sub(rf"{_BINDINGS}\.\w+\.", "", body)
    imports = [line for use, line in _IMPORTS.items() if re.search(rf"\b{re.escape(use)}", body)]
    imports += [f"from .{sibling} import {name}" for sibling, name in siblings]
    heading = ["# SPDX-License-Identifier: GPL-3.0-or-later", '# Made by "./run generate".']
    return "\n".join([*heading, *imports, body]) + "\n"


def _members(holder: Any, members: dict[str, Any]) -> Iterator[str]:
    for name, raw in members.items():
        # pybind11 gives a class without a constructor a slot that only raises.
        if (name.startswith("_") and name != "__init__") or type(raw) is type(object.__init__):
            continue
        if inspect.isclass(raw):
            yield from _class(raw)
        elif isinstance(raw, property):
            yield "@property"
            yield f"def {name}(self) -> {_signatures(raw.fget)[0].rpartition(' -> ')[2]}: ..."
        elif callable(value := getattr(holder, name)):
            forms = list(dict.fromkeys(_function(name, each) for each in _signatures(value)))
            for form in forms:
                yield from ["@overload"] * (len(forms) > 1)
                yield from ["@staticmethod"] * isinstance(raw, staticmethod)
                yield form
        else:
            yield f"{name}: {type(raw).__name__}"


def _class(kind: type) -> Iterator[str]:
    base = kind.__bases__[0]
    parent = "" if base.__name__ == "pybind11_object" else f"({base.__module__}.{base.__name__})"
    yield f"class {kind.__name__}{parent}:"
    yield from (f"    {line}" for line in list(_members(kind, dict(vars(kind)))) or ["..."])


def _signatures(function: Any) -> list[str]:
    """One for each overload."""
    return re.findall(r"^(?:\d\. )?\w*(\((?!\*args).*\) -> .*)$", function.__doc__, re.MULTILINE)


def _function(name: str, signature: str) -> str:
    listed, _, result = signature.removeprefix("(").rpartition(") -> ")
    parameters = [_parameter(text) for text in re.split(r", (?=\w+: |[*/](?:,|$))", listed) if text]
    unnamed = [n for n, text in enumerate(parameters) if re.match(r"arg\d+:", text)]
    if unnamed and "/" not in parameters:
        parameters.insert(unnamed[-1] + 1, "/")
    return f"def {name}({', '.join(parameters)}) -> {result}: ..."


def _parameter(text: str) -> str:
    if text.startswith("self:"):
        return "self"
    # Any sequence converts to a vector.
    text = re.sub(r"\b[Ll]ist\[", "Sequence[", text)
    if text.endswith(" = None") and "Optional[" not in text:
        return text.replace(" = None", " | None = None")
    return text.replace(" = []", " = ()")
