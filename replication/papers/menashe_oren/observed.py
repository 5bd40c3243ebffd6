"""What needs the UN's observed populations: the derived rates, and Figures 4, A9 and 8."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from replication.analysis.population import Population
from replication.io.urpas import read_urpas
from replication.models.blocks import Array
from replication.papers.menashe_oren import comparisons, example, rebuild
from replication.papers.menashe_oren.rebuild import SECTORS, SEXES, STEP, Schedules, Setting


@dataclass(frozen=True, eq=False)
class Observed:
    """People by age and sector, and the schedules derived from them, per setting and sex."""

    people: dict[tuple[Setting, str], Array]
    derived: dict[tuple[Setting, str], Schedules]

    def runs(self) -> comparisons.Runs:
        """The stable populations without migration."""
        return comparisons.solve([rebuild.net_rates(*key, s) for key, s in self.derived.items()])

    def counts(self) -> Array:
        """People by [age, setting, sex, sector]."""
        return np.stack(list(self.people.values()), axis=1).reshape(
            -1, len(rebuild.settings()), 2, 2
        )

    def _at_stop(self, level: float) -> tuple[Array, Array]:
        """Percent urban by setting, and the years that each of its four runs takes to stop."""
        steps, sizes = [], []
        for key, people in self.people.items():
            rates = comparisons.with_migration(
                rebuild.net_rates(*key, self.derived[key]), level, people
            )
            for run in map(Population(SECTORS, people, rates).only, SECTORS):
                steps.append(example.stopping_step(run))
                sizes.append(run.model.project(run.counts, steps[-1])[-1].sum())
        end = np.reshape(sizes, (-1, len(SEXES), 2)).sum(axis=1)
        return 100 * end[:, 1] / end.sum(axis=1), STEP * np.reshape(steps, (-1, 4))

    def stopped(self) -> pd.DataFrame:
        """Figure 8: percent urban at the start, and when each run stops by the authors' rule."""
        start, (closed, years) = self.counts().sum(axis=(0, 2)), self._at_stop(0)
        columns = {
            "observed": 100 * start[:, 1] / start.sum(axis=1),
            "no_migration": closed,
            "first_stop": years.min(axis=1),
            "last_stop": years.max(axis=1),
            "scenario": self._at_stop(1)[0],
        }
        return pd.DataFrame(columns, comparisons.labels())


def read_observed(workbook: Path) -> Observed:
    """Read the URPAS workbook, and derive the sectors' rates."""
    keys = rebuild.settings_by_sex()
    rows = {
        key: [(key[0].continent, key[0].urpas_year, key[1], s) for s in SECTORS] for key in keys
    }
    found = read_urpas(workbook, (row for pair in rows.values() for row in pair))
    people = {key: np.column_stack([found[row] for row in pair]) for key, pair in rows.items()}
    return Observed(people, rebuild.derive_all(people))
