# Each target sets up .venv itself, with only the extras that it needs. It needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --constraint requirements.txt
extras = $(addprefix .venv/.has-,$(1))

# A module is compiled when it is first used. If the result is not kept, every notebook compiles it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book pdf data test lint refresh bench lab setup
.NOTPARALLEL:

book: $(call extras,book)
	$(BIN)/replicate book

pdf: $(call extras,book)
	$(BIN)/replicate book --pdf

# The only target that downloads data. `make data MIRROR=URL` takes the files from another server.
data: $(call extras,data)
	$(BIN)/replicate download $(if $(MIRROR),--mirror "$(MIRROR)")
	$(BIN)/replicate derive

# Each file stays on one worker, because a notebook's cells must run in order, and because the
# tests of a chapter share one run of it. The matrices are too small to gain from threads.
test: $(call extras,book data test)
	OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 \
		--dist loadfile --nbval --nbval-current-env tests notebooks

lint: $(call extras,book data lint)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

refresh: $(call extras,book)
	$(BIN)/replicate refresh

bench: $(call extras,book test)
	$(BIN)/python benchmarks/run.py

lab: $(call extras,lab)
	$(BIN)/jupyter lab notebooks

setup: $(call extras,book data test dev)

.venv/.has-%: .venv/.ready
	$(INSTALL) --no-build-isolation --editable ".[$*]"
	touch $@

.venv/.ready: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(INSTALL) hatchling editables
	touch $@
