# SPDX-License-Identifier: GPL-3.0-or-later
"""Users' classes and functions: their keys, their identity, and their way to other processes."""

import hashlib
import inspect
import sys
import threading
import uuid
from collections.abc import Callable, Collection
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..inputs.errors import InputError
from ..inputs.settings import Table, in_hertz, in_seconds, is_number

Arguments = tuple[tuple[str, Any], ...]

_own_modules: set[str] = set()
_pickling = threading.Lock()


def parameters(code: Callable[..., Any]) -> list[inspect.Parameter]:
    """None of those that collect others, and none of a compiled function that does not tell."""
    try:
        found = inspect.signature(code).parameters.values()
    except ValueError:
        return []
    return [each for each in found if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]


def read_arguments(
    code: Callable[..., Any], table: Table, leading: int, supplied: Collection[str] = ()
) -> Arguments:
    """A key for each parameter after the `leading` ones, which must be of its default's kind."""
    _own_modules.add(getattr(getattr(code, "func", code), "__module__", None) or "")
    arguments = []
    for parameter in parameters(code)[leading:]:
        key, default = parameter.name.lower(), parameter.default
        if parameter.name in supplied:
            continue
        if default is parameter.empty and not table.has(key):
            table.fail(f"{table.prefix}{key} is missing, and has no default in the code")
        if table.has(key):
            arguments.append((parameter.name, _read(table, key, default)))
        elif isinstance(default, str | int | float):
            arguments.append((parameter.name, default))
    return tuple(arguments)


def _read(table: Table, key: str, default: object) -> object:
    if isinstance(default, bool):
        return table.flag(key)
    if isinstance(default, str):
        return table.text(key)
    value = in_seconds(in_hertz(table.value(key)))
    if isinstance(default, int | float) and not is_number(value):
        table.refuse(key, "a number")
    if isinstance(default, int) and value == int(value):
        return int(value)
    if isinstance(value, list) and all(isinstance(each, str | int | float) for each in value):
        return tuple(value)
    if not isinstance(value, str | int | float):
        table.refuse(key, "a number, text, or a list of those")
    return value


def file_of(code: Any) -> Path | None:
    """The file that defines it, if there is one."""
    with suppress(TypeError, OSError):
        if (name := inspect.getsourcefile(code)) and Path(name).is_file():
            return Path(name)
    return None


@lru_cache(256)
def class_digest(kind: type) -> str:
    """Changes with the code, so that no saved result outlives an edit."""
    files = [file_of(base) for base in kind.__mro__ if base.__module__ not in ("abc", "builtins")]
    if "<locals>" in kind.__qualname__ or None in files:
        return uuid.uuid4().hex
    texts = (file.read_bytes() for file in files if file)
    return hashlib.sha256(kind.__qualname__.encode() + b"".join(texts)).hexdigest()


def function_digest(function: Callable[..., Any]) -> str:
    """The same for a function, with all the values that it refers to."""
    try:
        return hashlib.sha256(dumps(function)).hexdigest()
    except InputError:
        return f"{_THIS_RUN} {id(function)}"


_THIS_RUN = uuid.uuid4().hex


def dumps(value: object) -> bytes:
    """A pickle that holds users' own code too, unless an installed package has that."""
    import cloudpickle

    modules = [sys.modules[name] for name in _own_modules if _is_own(name)]
    with _pickling:
        registered = cloudpickle.list_registry_pickle_by_value()
        added = [module for module in modules if module.__name__ not in registered]
        for module in added:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(value))
        except Exception as error:
            raise InputError(
                f"your code cannot be sent to other processes ({error}); use one worker"
            ) from error
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)


def _is_own(module: str) -> bool:
    file = getattr(sys.modules.get(module), "__file__", None)
    if file is None or module.partition(".")[0] in (*sys.stdlib_module_names, "gnuradio"):
        return False
    return not {"site-packages", "dist-packages"} & set(Path(file).parts)
