"""Tell a table that lists the countryside first from one that lists the cities first."""

import re
from collections.abc import Sequence

from replication.errors import InputError

URBAN_WORDS = ("urban", "city", "cities", "town", "towns")
RURAL_WORDS = ("rural", "village", "villages", "countryside")
_URBAN = re.compile(rf"({'|'.join(URBAN_WORDS)})\b", re.IGNORECASE)
_RURAL = re.compile(rf"({'|'.join(RURAL_WORDS)})\b", re.IGNORECASE)


def require_urban_first(regions: Sequence[str]) -> None:
    """Refuse names which show that the first region is not the urban one."""
    first, *others = regions
    if not _URBAN.match(first) and (_RURAL.match(first) or any(map(_URBAN.match, others))):
        raise InputError(
            f"the first region counts as the urban one, but it is {first!r}. Put the urban rows "
            "first in the table."
        )
