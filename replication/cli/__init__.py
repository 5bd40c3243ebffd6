"""The ``replicate`` command. Exit 0: fine. 1: a check failed. 2: bad input."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from replication.cli.parser import parser
from replication.errors import BuildError, InputError, ModelError, Notice


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A redirected table must keep its names, whatever the system's code page.
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = parser().parse_args(arguments)
    module, name = options.run.split(":")
    try:
        with warnings.catch_warnings():
            _print_notices()
            # Each command loads only the libraries that it needs.
            code = getattr(import_module(f"replication.cli.{module}"), name)(options)
        sys.stdout.flush()
        return int(code or 0)
    except BuildError as error:
        return _fail(str(error), 1)
    except InputError as error:
        return _fail(str(error))
    except ModelError as error:
        return _fail(f"{options.file}: {error}" if "file" in options else str(error))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        return _fail(f"{error.filename or 'the output'}: {error.strerror}.")
    except MemoryError:
        return _fail("there is not enough memory. Use fewer regions, years or grid points.")
    except KeyboardInterrupt:
        return 130


def _fail(message: str, code: int = 2) -> int:
    print(f"replicate: error: {message}", file=sys.stderr)
    return code


def _print_notices() -> None:
    seen, usual = set(), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, Notice):
            usual(message, category, *place, **more)
        elif str(message) not in seen:
            seen.add(str(message))
            print(f"replicate: notice: {message}", file=sys.stderr)

    warnings.simplefilter("always", Notice)
    warnings.showwarning = show
