# Each target makes the environment that it needs. Choose the interpreter with PYTHON=python3.13.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-gambit test-install lint docs bench bench-quick

demo: $(VENV)/has-library
	$(BIN)/csd-games demo

test: $(VENV)/has-dev
	$(BIN)/python -m pytest

# Version 17 has wheels. GAMBIT=16.7.0 compiles for about ten minutes.
GAMBIT ?= 17.0.0b2
test-gambit: $(VENV)/has-dev $(VENV)/gambit-$(GAMBIT)
	PYTHONPATH=$(VENV)/gambit-$(GAMBIT) $(BIN)/python -m pytest -m gambit

$(VENV)/gambit-%: | $(BIN)/python
	$(INSTALL) --no-deps --target $@ 'pygambit==$*'

# Installs the package into empty environments. Choose among them with FORMS=wheel.
FORMS ?= wheel sdist git
test-install: $(VENV)/has-dev
	PYTHON=$(BIN)/python bash .ci/install $(FORMS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

docs: $(VENV)/has-dev
	$(BIN)/sphinx-build --quiet --fail-on-warning docs build/docs

# The seed chooses the games of the random draw.
SEED ?= 0
bench: $(VENV)/has-grids
	$(BIN)/python -m benchmarks --seed $(SEED)

bench-quick: $(VENV)/has-grids
	$(BIN)/python -m benchmarks --quick --seed $(SEED)

# The benchmarks read only pandapower's data files, so its pins on other packages are left out.
$(VENV)/has-grids: $(VENV)/has-dev
	$(INSTALL) --no-deps 'pandapower>=3.5'
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-library: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable .
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(INSTALL) --editable '.[$*]'
	@touch $@ $(VENV)/has-library
