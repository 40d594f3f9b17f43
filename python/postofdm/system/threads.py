# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps numpy's linear algebra on one thread."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def one_thread() -> Iterator[None]:
    """On the designs' many small matrices, threads gain nothing, and on a busy machine they wait
    for each other up to twenty times as long as the work takes.
    """
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1, "blas"):
        yield
