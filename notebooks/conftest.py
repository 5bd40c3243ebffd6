"""nbval passes a cell that was never run. Here such a cell fails."""

import pytest


def pytest_runtest_setup(item: pytest.Item) -> None:
    cell = getattr(item, "cell", None)
    if cell is not None and cell.source.strip() and not cell.execution_count:
        pytest.fail("this cell was never executed. Run `replicate refresh`.")
