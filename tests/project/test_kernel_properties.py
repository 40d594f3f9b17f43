# SPDX-License-Identifier: GPL-3.0-or-later
"""Whatever a kernel is given, it works or raises ValueError, quickly and in little memory."""

import inspect
from contextlib import suppress

import numpy as np
import pytest
from gnuradio.postofdm import kernel
from hypothesis import given, settings
from hypothesis import strategies as st
from kernel_recipes import RECIPES, samples
from odd_values import odd_values, works_or_refuses

SEEDED = settings(derandomize=True, database=None, deadline=None, max_examples=15)
STREAMS = [name for name in RECIPES if hasattr(getattr(kernel, name), "apply")]

each_kernel = pytest.mark.parametrize("name", RECIPES)
pytestmark = pytest.mark.filterwarnings("ignore:.*encountered in cast")


def same_values(sound):
    """The array again, laid out or typed otherwise."""
    wider = sound.astype(np.result_type(sound, np.float64 if sound.dtype.kind in "fc" else int))
    unaligned = np.frombuffer(b"x" + sound.tobytes(), sound.dtype, offset=1).reshape(sound.shape)
    strided = np.repeat(sound, 2, axis=-1)[..., ::2]
    backwards = sound[::-1].copy()[::-1]
    swapped = sound.astype(sound.dtype.newbyteorder())
    return [wider, unaligned, strided, backwards, swapped, np.asfortranarray(sound), sound.tolist()]


def use(name, arguments):
    made = getattr(kernel, name)(**arguments)
    for method, given_to_it in RECIPES[name][1](made).items():
        getattr(made, method)(**given_to_it)


def test_every_kernel_has_a_recipe():
    classes = {name: value for name, value in vars(kernel).items() if inspect.isclass(value)}
    # pybind11 gives a class without a constructor a slot that only raises.
    made = {
        name
        for name, value in classes.items()
        if not inspect.ismethoddescriptor(value.__init__)
        or "__init__(self:" in (value.__init__.__doc__ or "")
    }
    assert made - set(RECIPES) <= {"ldpc_bicm"}


@each_kernel
def test_odd_parameters(name):
    arguments, _ = RECIPES[name]
    use(name, arguments)
    for key, sound in arguments.items():
        for value in odd_values(sound):
            with works_or_refuses(f"{key}={value!r:.60}"):
                use(name, arguments | {key: value})


@each_kernel
def test_none_is_taken_or_refused(name):
    arguments, _ = RECIPES[name]
    for key in arguments:
        with works_or_refuses(f"{key}=None"), suppress(TypeError):
            use(name, arguments | {key: None})


@each_kernel
def test_odd_arguments_of_methods(name):
    arguments, calls = RECIPES[name]
    made = getattr(kernel, name)(**arguments)
    for method, sound in calls(made).items():
        for key in sound:
            for value in odd_values(sound[key]):
                with works_or_refuses(f"{method}({key}={value!r:.60})"):
                    getattr(made, method)(**sound | {key: value})


@each_kernel
def test_the_layout_and_type_of_an_array_change_nothing(name):
    arguments, calls = RECIPES[name]
    made = getattr(kernel, name)(**arguments)

    def result(method, given_to_it):
        fresh = getattr(kernel, name)(**arguments) if name in STREAMS else made
        found = getattr(fresh, method)(**given_to_it)
        return getattr(found, "cells", found)

    for method, sound in calls(made).items():
        for key in (key for key in sound if isinstance(sound[key], np.ndarray)):
            expected = result(method, sound)
            for value in same_values(sound[key]):
                np.testing.assert_equal(result(method, sound | {key: value}), expected)


@pytest.mark.parametrize("name", [name for name in RECIPES if "fft_size" in RECIPES[name][0]])
@SEEDED
@given(data=st.data())
def test_small_parameters_in_any_combination(name, data):
    arguments = dict(RECIPES[name][0])
    for key, sound in arguments.items():
        if type(sound) is int and key != "fft_size":
            arguments[key] = data.draw(st.just(sound) | st.integers(0, 2 * sound + 2), key)
        elif type(sound) is float:
            arguments[key] = data.draw(st.just(sound) | st.floats(0.5, 1), key)
    size = arguments["fft_size"] = data.draw(st.sampled_from([4, 8, 12, 20, 32, 36, 6, 7]))
    if "pulse" in arguments:
        length = data.draw(st.sampled_from([size, 2 * size, 3 * size]) | st.integers(1, 4 * size))
        arguments["pulse"] = np.hanning(length + 2)[1:-1]
    if "carriers" in arguments:
        carriers = st.integers(-size // 2, size // 2 - 1)
        arguments["carriers"] = data.draw(st.lists(carriers, min_size=1, unique=True))
    with works_or_refuses(arguments):
        use(name, arguments)


@pytest.mark.parametrize("name", STREAMS)
@SEEDED
@given(cuts=st.lists(st.integers(0, 3000), max_size=9))
def test_a_stream_may_be_cut_anywhere(name, cuts):
    whole, cut = (getattr(kernel, name)(**RECIPES[name][0]) for _ in range(2))
    pieces = [cut.apply(piece) for piece in np.split(samples(3000), sorted(cuts))]
    np.testing.assert_allclose(np.concatenate(pieces), whole.apply(samples(3000)), atol=1e-5)
