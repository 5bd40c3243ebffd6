"""The record of each of the paper's tables and figures."""

from replication.claims.exhibit import Exhibit, Interpretation
from replication.claims.statements import tests_in
from replication.claims.study import Study
from replication.papers.ledent import inputs, results
from replication.papers.ledent.regimes import tables
from replication.papers.ledent.rounding import BY_HAND
from replication.papers.ledent.statements.sentences import quantities
from replication.paths import DATA

_LOST = "The OCR text lacks this figure, so we compare with the paper's description of it."
_IN_PIECES = "The OCR text has only fragments, so we compare with the paper's description."
_GROWING = "We have added the condition that the nation grows, which the paper takes for granted."


def _figure(number: int, subject: str, note: str = "", claims: str = "") -> Exhibit:
    """The figures are tables. They hold for any rates, so they ignore the inputs."""
    return Exhibit(
        f"Figure {number}",
        f"A table of how {subject}",
        lambda _: tables.figure(number),
        caption=f"How {subject}. The small curves use rates of our choosing. {note}".strip(),
        labels=tables.labels(),
        claims=claims,
        main=True,
        note=note,
    )


EXHIBITS = (
    Exhibit(
        "Table 1",
        "The long run of the USSR and India, with one net flow and with gross flows",
        results.long_runs,
        caption="Where each trajectory begins (the first two rows), and where it ends.",
        labels={
            "−t_D, years": "Years since the cities were empty, −t_D",
            "P_r(0) / P_r(t_D)": "Rural population ÷ its size at t_D",
            "P_r(∞)": "Final rural population, P_r",
            "P_u(∞)": "Final urban population, P_u",
            "Rural growth at ∞, %": "Final rural growth, % a year",
            "Urban growth at ∞, %": "Final urban growth, % a year",
            "S(∞)": "Final urban ÷ rural, S",
            "α(∞), %": "Final percent urban, α",
            "m_u(∞), %": "Final net in-migration, %, m_u",
            "R(∞)": "Final migration ÷ increase, R",
        },
        interpretations=(
            Interpretation(BY_HAND, {"by_hand": True}),
            Interpretation("Without its minus sign", {"signs": False}),
        ),
        main=True,
    ),
    _figure(1, "the share urban and three other ratios change with one net flow", _LOST),
    _figure(2, "the urban and rural populations change with one net flow", _IN_PIECES),
    _figure(3, "an urbanizing country changes with one net flow"),
    _figure(4, "the share urban and three other ratios change with gross flows"),
    _figure(
        5,
        "the urban and rural populations change with gross flows",
        _GROWING,
        claims="text.unbounded_growth",
    ),
    _figure(
        6,
        "an urbanizing country changes with gross flows",
        f"{_LOST} {_GROWING}",
        claims="text.unbounded_growth",
    ),
)

STUDY = Study(
    DATA / "ledent",
    inputs.printed,
    EXHIBITS,
    tests_in("replication.papers.ledent.statements"),
    quantities=quantities,
)
