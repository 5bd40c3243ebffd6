# Each target sets up .venv itself, with only the extras that it needs. It needs Python 3.11 or later.
PYTHON ?= python3
BIN := .venv/bin
LOG := .venv/pip.log
extras = $(addprefix .venv/.has-,$(1))
identity = $(shell $(1) -c 'import sys; print(sys.base_prefix, sys.version)' 2>/dev/null)

# A module is compiled when it is first used. If the result is not kept, every notebook compiles it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: book pdf data test lint refresh bench lab setup
.NOTPARALLEL:

book: $(call extras,book)
	$(BIN)/replicate book

# The web pages are built again, so that they link to the PDFs.
pdf: $(call extras,book)
	$(BIN)/replicate book --pdf
	$(BIN)/replicate book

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

# It serves the whole project, because the chapters link to the pages in book/.
lab: $(call extras,lab)
	$(BIN)/jupyter lab --LabApp.default_url=/lab/tree/notebooks

setup: $(call extras,book data test dev)

# Only wheels are taken, because compiling NumPy or SciPy takes long and usually fails.
.venv/.has-%: requirements.txt pyproject.toml $(BIN)/pip
	@echo "Installing the packages for '$*' into .venv …"
	@if $(BIN)/python -m pip install --quiet --no-compile --only-binary :all: \
		--constraint requirements.txt --editable ".[$*]" 2>$(LOG); then \
		touch $@; \
	elif grep -qE 'No matching distribution|ResolutionImpossible' $(LOG) && ! grep -q Retrying $(LOG); then \
		echo "Some pinned packages have no wheels for $$($(BIN)/python -V) on this system (see $(LOG))." \
			"Name a standard CPython from 3.11 to 3.15, as in: make $(MAKECMDGOALS) PYTHON=python3.13" >&2; \
		exit 1; \
	else \
		cat $(LOG) >&2; \
		exit 1; \
	fi

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed. Name one: make $(MAKECMDGOALS) PYTHON=python3.13")'
	$(PYTHON) -m venv --clear .venv

# Naming another Python than that of .venv starts it afresh. Later commands need not name it again.
ifneq ($(origin PYTHON),file)
ifneq ($(call identity,$(PYTHON)),$(call identity,$(BIN)/python))
.PHONY: $(BIN)/pip
endif
endif
