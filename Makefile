# `make demo` and `make test` need only Python 3.11 or later, make and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
C_FILES = $(shell find csrc -name '*.[ch]')
CYTHON_FILES = $(wildcard src/mcx/_core/*.pyx src/mcx/_core/*.pxd)
BUILD_INPUTS = setup.py pyproject.toml $(C_FILES) $(CYTHON_FILES)

.PHONY: compare-formulas demo test lint format bench clean

demo: $(VENV)/built
	$(BIN)/mcx price workbooks/trades.xlsx

test: $(VENV)/dev
	$(BIN)/pytest -q -n auto

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/cython-lint $(CYTHON_FILES)
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

format: $(VENV)/dev
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .
	$(BIN)/clang-format -i $(C_FILES)

compare-formulas: $(VENV)/dev
	MCX_LIBREOFFICE_FORMULAS=2000 $(BIN)/pytest -q tests/formula/test_libreoffice.py

coverage-study: $(VENV)/dev
	$(BIN)/python benchmarks/coverage_study.py

clean:
	rm -rf build dist $(VENV) src/*.egg-info src/mcx/_core/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/dev: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $(VENV)/built $@
