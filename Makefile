# Each target sets up .venv itself. It needs only Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book pdf test lint refresh bench lab setup

book: $(READY)
	$(BIN)/replicate book

pdf: $(READY)
	$(BIN)/replicate book --pdf

test: $(READY)
	$(BIN)/pytest --nbval --nbval-current-env tests notebooks

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(READY)
	$(BIN)/replicate refresh

bench: $(READY)
	$(BIN)/python benchmarks/run.py

lab: $(READY)
	$(BIN)/jupyter lab notebooks

setup: $(READY)

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
