"""The tests of a paper's sentences, and of the numbers that stand outside its tables."""

from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from importlib import import_module
from pkgutil import iter_modules
from typing import Any, TypeVar

from replication.claims.results import Result

Test = Callable[[Any], float | Result | Mapping[str, float | Result]]
_T = TypeVar("_T", bound=Test)


def matches(name: str, *patterns: str) -> bool:
    """Whether an id matches any of the patterns."""
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def claim(*ids: str) -> Callable[[_T], _T]:
    """Mark a function of the paper's inputs as the test of these claims.

    Under one id it returns that claim's result. Under several ids, or one with a ``*``, it returns
    a dictionary of results by id.
    """

    def mark(test: _T) -> _T:
        vars(test)["claim_ids"] = ids
        return test

    return mark


def ids_of(test: Test) -> tuple[str, ...]:
    """The ids and patterns with which a function was marked."""
    ids: tuple[str, ...] = getattr(test, "claim_ids", ())
    return ids


def tests_in(name: str) -> list[Test]:
    """The marked functions of a module, or of all the modules in a folder."""
    module = import_module(name)
    tests = [value for value in vars(module).values() if ids_of(value)]
    for inner in iter_modules(getattr(module, "__path__", [])):
        tests += tests_in(f"{name}.{inner.name}")
    return list(dict.fromkeys(tests))
