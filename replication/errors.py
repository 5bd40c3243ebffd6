"""What the package raises, and what it warns of."""

import warnings


class InputError(ValueError):
    """A file, a cell or an option cannot be used. The message names it and the cure."""


class ModelError(ValueError):
    """The model has no answer for these rates."""


class BuildError(RuntimeError):
    """A notebook, Sphinx or LaTeX failed."""


class Notice(UserWarning):
    """Something was assumed or adjusted, and the result stands."""


def notify(message: str) -> None:
    """Issue a :class:`Notice`."""
    warnings.warn(message, Notice, stacklevel=3)
