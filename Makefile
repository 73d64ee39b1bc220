# `make demo` and `make test` need only Python 3.11 or later, make and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
PEERS ?= .venv-peers
CLANG ?= clang
SANITIZED = build/sanitize/lib
C_FILES = $(shell find csrc -name '*.[ch]')
CYTHON_FILES = $(wildcard src/mcx/_core/*.pyx src/mcx/_core/*.pxd)
BUILD_INPUTS = setup.py pyproject.toml $(C_FILES) $(CYTHON_FILES)

.PHONY: pictures coverage-study cross dist oldest sanitize compare-formulas demo test lint format bench clean

demo: $(VENV)/built
	$(BIN)/mcx price workbooks/trades.xlsx

test: $(VENV)/dev
	$(BIN)/pytest -q -n auto $(TESTS)

lint: $(VENV)/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(CYTHON_FILES)
	$(BIN)/clang-format --dry-run --Werror $(C_FILES)

format: $(VENV)/dev
	$(BIN)/ruff check --fix-only -q .
	$(BIN)/ruff format -q .
	$(BIN)/clang-format -i $(C_FILES)

compare-formulas: $(VENV)/dev
	MCX_LIBREOFFICE_FORMULAS=2000 $(BIN)/pytest -q tests/formula/test_libreoffice.py

coverage-study: $(VENV)/dev
	$(BIN)/python benchmarks/coverage_study.py

# The tests, on a build of its own under the address and undefined-behaviour sanitizers. It needs clang and its
# run-time libraries: gcc's checks stop the loops from being vectorised, and the tests would take hours. Python
# itself is not built with them, so their library is loaded first.
sanitize: $(VENV)/dev
	CC=$(CLANG) MCX_SANITIZE=1 $(BIN)/python setup.py -q build --build-base build/sanitize --build-lib $(SANITIZED)
	LD_PRELOAD="$$($(CLANG) -print-file-name=libclang_rt.asan-$$(uname -m).so)" PYTHONPATH=$(CURDIR)/$(SANITIZED) \
	ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:malloc_context_size=2 \
	$(BIN)/pytest -q -n auto --capture=sys $(TESTS)

# The tests, with the oldest versions that pyproject.toml allows of what users install.
oldest: $(VENV)/dev
	$(BIN)/python -m pip install -q uv
	$(BIN)/uv pip compile -q --resolution lowest-direct --python $(BIN)/python pyproject.toml \
		--extra plot --extra dask --extra arch > $(VENV)/oldest.txt
	$(BIN)/uv venv -q --clear --python $(BIN)/python $(VENV)/oldest
	$(BIN)/uv pip install -q --python $(VENV)/oldest -r $(VENV)/oldest.txt \
		pytest pytest-xdist hypothesis mpmath QuantLib xlsxwriter python-calamine
	PYTHONPATH=$(CURDIR)/src $(VENV)/oldest/bin/pytest -q -n auto $(TESTS)

cross:
	$(MAKE) -C csrc/checks

# Builds the wheel from the sdist, repairs it for manylinux, and prices a workbook with it outside the checkout.
dist: $(VENV)/dev
	rm -rf dist
	$(BIN)/python -m pip install -q build auditwheel patchelf
	$(BIN)/python -m build
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --wheel-dir dist/repaired dist/*.whl
	PYTHON=$(PYTHON) .ci/try-install dist/repaired/*.whl

pictures: $(VENV)/dev
	for script in examples/*.py; do $(BIN)/python $$script --output docs/images/toolkit || exit 1; done

# For example: make bench BENCH="--quick races"
bench: $(VENV)/bench $(PEERS)/financepy/installed $(PEERS)/pyfeng/installed
	MCX_PEERS=$(PEERS) $(BIN)/python benchmarks/bench.py $(BENCH)

clean:
	rm -rf build dist $(VENV) .venv-peers src/*.egg-info src/mcx/_core/*.so

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/built: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q --no-compile -e .
	touch $@

$(VENV)/dev: $(BUILD_INPUTS) | $(BIN)/python
	$(BIN)/python -m pip install -q --no-compile -e ".[dev]"
	touch $(VENV)/built $@

$(VENV)/bench: $(VENV)/dev
	$(BIN)/python -m pip install -q numba
	touch $@

# These peers pin their own NumPy and Numba. PyFENG imports statsmodels without asking for it.
$(PEERS)/%/installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install -q $* $(if $(filter pyfeng,$*),statsmodels)
	touch $@
