"""Rural and urban rates from a national rate and the gap between the sectors."""

import numpy as np

from replication.models.blocks import Array


def adjustment(rural: Array, urban: Array) -> Array:
    """The rural excess relative to the mean of both sectors (the paper's equation 2)."""
    return np.asarray((rural - urban) / ((rural + urban) / 2))


def split(national: Array, gap: Array, urban_share: Array) -> tuple[Array, Array]:
    """Rural and urban values of a survival ratio, or of a fertility rate per 1,000."""
    down, up = gap * urban_share, gap * (1 - urban_share)
    return (national - down) / (1 - down), (national + up) / (1 + up)


def implied_urban_share(national: Array, rural: Array, urban: Array) -> Array:
    """The urban share with which :func:`split` gives these values, whatever the gap."""
    down, up = (national - rural) / (1 - rural), (urban - national) / (1 - urban)
    return np.asarray(down / (down + up))
