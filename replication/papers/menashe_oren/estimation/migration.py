"""What the census counts show of migration."""

from dataclasses import dataclass, replace

import pandas as pd

from replication.models.migration_measures import migrant_dependency_ratio
from replication.papers.menashe_oren.estimation.stored import check_fit, derived, gross_rates, part

# Standard errors on either side of a 95% interval.
INTERVAL = 1.96


@dataclass(frozen=True, eq=False)
class Migration:
    """Our re-estimated migration in Africa and Asia. Get it from :func:`refitted_migration`.

    Rates are per person-year of the sector that they belong to.

    Attributes
    ----------
    rates
        In- and out-migration by continent, period, sex, sector and age from 5, predicted at the
        mean percent urban of each period's own censuses.
    transition
        Urban in-, out- and net migration by percent urban, averaged over ages and sexes, with
        standard errors. There is a curve for each way to standardise the census questions.
    percent_urban
        The weighted mean of the censuses, by continent (rows) and period or ``all`` (columns).
    censuses
        Each census's percent urban and, if it was fitted, the years that its question looks back
        (3 stands for 2.5) and the percent of its migrants who moved to rural regions. Under each
        fit, its percent of the continent's `weight` in the mean percent urban, and of the weighted
        person-years (`exposure`).
    migrants
        Percent of a continent's migrants, by destination, sex and age, pooled over the censuses.
    interval_ratios
        The crude rate of each short question over that of the five-year question.
    sample
        The mean and standard deviation of the sampled countries' percent urban in 2015.
    trials
        Table A3's net rates by age (rows), as each fit and its variants give them (columns).
    """

    rates: pd.DataFrame
    transition: pd.DataFrame
    percent_urban: pd.DataFrame
    censuses: pd.DataFrame
    migrants: pd.DataFrame
    interval_ratios: pd.DataFrame
    sample: pd.DataFrame
    trials: pd.DataFrame

    def scale(self, factor: float) -> "Migration":
        """A copy with every rate multiplied."""
        rates, transition, trials = (factor * t for t in (self.rates, self.transition, self.trials))
        return replace(self, rates=rates, transition=transition, trials=trials)

    def in_migration(self) -> pd.DataFrame:
        """Figure 2: the mean of both sexes' rates, by continent, period and age, and by sector."""
        rates = self.rates["in_migration_rate"].unstack("sector")
        return rates.groupby(["continent", "period", "age"]).mean()

    def sex_ratios(self) -> pd.DataFrame:
        """Figure A7: men's in-migration rate over women's, by continent and age, and by sector."""
        rates = self.rates["in_migration_rate"].unstack("sector")
        means = rates.groupby(["sex", "continent", "age"]).mean()
        return part(means, "male") / part(means, "female")

    def dependency(self) -> pd.DataFrame:
        """Figure A6: migrants under 15 or of 65 and over, per migrant aged 15 to 64.

        Rows are continent and sex, and columns the destination. Asia's migrants start at age 5.
        """
        people = self.migrants["percent"].unstack("age", fill_value=0).sort_index(axis=1)
        ratios = pd.Series(migrant_dependency_ratio(people.to_numpy().T), people.index)
        return ratios.unstack("destination")

    def table1(self) -> pd.DataFrame:
        """The one row of Table 1 that the UN's figures give: percent urban in 2015."""
        return self.sample.set_axis(["Mean", "SD"], axis=1).T.rename_axis("Proportion urban (%)")


def refitted_migration(fit: str = "calibrated") -> Migration:
    """The stored results of one of the fits that :func:`continent_inputs` describes."""
    return Migration(
        gross_rates(check_fit(fit), "period"),
        part(derived("transition"), fit),
        part(derived("fits"), fit)["percent_urban"].unstack("period"),
        derived("censuses"),
        derived("migrants"),
        derived("interval_ratios")["ratio"].unstack("counting"),
        derived("sample"),
        derived("trials")["net_migration_rate"].unstack("recipe"),
    )
