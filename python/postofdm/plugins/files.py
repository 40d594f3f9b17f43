# SPDX-License-Identifier: GPL-3.0-or-later
"""Plug-ins that are files."""

import importlib.util
import os
import sys
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import ModuleType

from ..inputs.errors import InputError
from ..inputs.text_files import record_read, user_path

_loaded: dict[Path, ModuleType] = {}


def load(file: str | os.PathLike[str]) -> ModuleType:
    """Runs a Python file, once, for what it registers. Give only files that you trust."""
    path = user_path(file).resolve()
    record_read(path)
    if path in _loaded:
        return _loaded[path]
    if not path.is_file():
        raise InputError(f"there is no plug-in file {file}")
    name = f"postofdm_plugin_{len(_loaded)}_{path.stem.replace('.', '_')}"
    loader = SourceFileLoader(name, str(path))
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    try:
        # Not from cached bytecode, which would miss an edit within the same second.
        code = loader.source_to_code(path.read_bytes(), str(path))
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None)
        cause = f"this is not Python: {getattr(error, 'msg', error)}"
        raise InputError(cause, origin=str(file), line=line) from None
    module = sys.modules[name] = _loaded[path] = importlib.util.module_from_spec(spec)
    try:
        exec(code, vars(module))
    except BaseException:
        del _loaded[path], sys.modules[name]
        raise
    return module


def loaded_files() -> list[Path]:
    return list(_loaded)
