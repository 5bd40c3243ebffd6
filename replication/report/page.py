"""Assemble the report."""

import math
from collections.abc import Callable, Iterator

from jinja2 import Environment, PackageLoader, StrictUndefined

from replication import __version__
from replication.analysis.plausibility import Implausible, recording
from replication.analysis.population import Population
from replication.errors import ModelError, Notice
from replication.models.abroad import has_immigrants
from replication.report import sections
from replication.report.parts import Part

_USUAL_YEARS = 50


def _collect(parts: Iterator[Part]) -> list[Part]:
    found: list[Part] = []
    try:
        found.extend(parts)
    except ModelError as error:
        found.append(f"Not available: {error}")
    return found


def page(title: str, read: Callable[[], Population], years: int | None = None) -> str:
    """The report on the population that `read` gives, with every notice on the way."""
    with recording() as caught:
        population = read()
        step = round(population.step_years)
        if years is None:
            years = step * math.ceil(_USUAL_YEARS / step)
        contents = {
            "Today": sections.today(population),
            "Projection": sections.projection(population, years),
            "Gross or net migration?": sections.methods(population, years),
            "The stable population": sections.stable(population),
            **(
                {"With immigrants": sections.stationary(population)}
                if has_immigrants(population.rates)
                else {}
            ),
            "Reproduction and convergence": sections.measures(population),
            "Life table": sections.life_table(population),
            "Elasticities": sections.elasticities(population),
            "Other fertility and migration": sections.sweeps(population),
        }
        body = {heading: _collect(parts) for heading, parts in contents.items()}
    loader = PackageLoader("replication.report", "")
    template = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    return template.get_template("page.html").render(
        title=title,
        method=sections.method(population),
        alerts=[str(w.message) for w in caught if w.category is Implausible],
        notices=dict.fromkeys(str(w.message) for w in caught if w.category is Notice),
        body=body,
        version=__version__,
    )
