"""Keep a stored picture when a new one differs from it only by numerical noise."""

import io

# Of 255. Rounding in the anti-aliasing moves a pixel by a level or two between machines.
_LEVELS = 2


def settled(stored: bytes, new: bytes) -> bytes:
    """The stored PNG if nobody could tell it from the new one, and otherwise the new one."""
    if stored == new:
        return stored
    # Most runs never get here, and these take a second to load.
    import numpy as np
    from matplotlib.image import imread

    try:
        before, after = (imread(io.BytesIO(png), format="png") for png in (stored, new))
    except (OSError, SyntaxError):
        return new
    alike = before.shape == after.shape and round(255 * np.abs(before - after).max()) <= _LEVELS
    return stored if alike else new
