"""``help()`` on any public name needs no manual, and its example runs."""

import doctest
import inspect
import re

import numpy as np
import pytest
import xarray as xr
from interface import public_objects

import halfspace as hs

pytestmark = pytest.mark.filterwarnings("error::halfspace.ModelWarning")  # an example must be a sound model

CALLABLES = {name: value for name, value in public_objects() if callable(value)}


def section(docstring, title):
    found = re.search(rf"(?ms)^{title}:\n(.*?)(?=^\S|\Z)", docstring)
    return found[1] if found else ""


@pytest.mark.parametrize("name", CALLABLES)
def test_arguments_and_result_are_described(name):
    value = CALLABLES[name]
    docstring = inspect.getdoc(value)
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^    (\w[\w, ]*):", section(docstring, "Args"))))
    is_exception = inspect.isclass(value) and issubclass(value, Exception)
    assert sorted(described) == sorted([] if is_exception else inspect.signature(value).parameters)
    assert inspect.isclass(value) or section(docstring, "Returns")


@pytest.mark.parametrize("name", CALLABLES)
def test_example(name, tmp_path, monkeypatch):
    """An example may use ``hs``, ``np`` and ``xr`` without importing them."""
    monkeypatch.chdir(tmp_path)
    text = section(inspect.getdoc(CALLABLES[name]), "Example")
    example = doctest.DocTestParser().get_doctest(text, {"hs": hs, "np": np, "xr": xr}, name, None, 0)
    assert any(step.want for step in example.examples), "the example shows no result"
    assert doctest.DocTestRunner().run(example).failed == 0
