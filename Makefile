PYTHON ?= python3
NEWEST_PYTHON ?= $(PYTHON)
BIN := .venv/bin

.PHONY: install run test test-all lint docs pictures accuracy bench constraints check-wheel check-newest check-oldest test-oldest

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "edgewave needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@

run: install
	$(BIN)/edgewave serve --fetch-data --show $(ARGS)

# The matrices are small, so two processes beat two BLAS threads.
test: install
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal -m 'not slow' $(ARGS)

test-all: install
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 2 --dist worksteal $(ARGS)

node_modules: package.json
	npm install --silent --no-audit --no-fund
	touch $@

lint: install node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

docs: install
	$(BIN)/mkdocs build --quiet

pictures: install
	$(BIN)/python -m docs.pictures

accuracy: install
	$(BIN)/python -m benchmarks.accuracy
	$(BIN)/python -m benchmarks.estimates
	$(BIN)/python -m benchmarks.layouts
	$(BIN)/python -m benchmarks.rays surveys

bench: install
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[bench]'
	$(BIN)/python -m benchmarks.speed
	$(BIN)/python -m benchmarks.rays cost
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.load
	$(BIN)/python -m benchmarks.widgets

# The versions that CI tests, and that make install and the Docker image install, on every Python.
# ARGS=--upgrade moves them to the latest releases.
constraints: install
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate --no-header \
		--output-file constraints.txt $(ARGS) pyproject.toml

check-wheel: install
	$(BIN)/python -m tests.installed

# As in: make check-newest NEWEST_PYTHON=python3.15
check-newest: install
	$(BIN)/python -m tests.installed --newest $(NEWEST_PYTHON)

check-oldest: install
	$(BIN)/python -m tests.installed --oldest

# The whole suite, with each dependency at the lower bound that pyproject.toml gives it.
test-oldest: install
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/oldest
	$(BIN)/uv pip install --quiet --python build/oldest --resolution lowest-direct --editable .
	$(BIN)/uv pip install --quiet --python build/oldest distributed mpmath playwright pytest pytest-xdist
	OPENBLAS_NUM_THREADS=1 build/oldest/bin/pytest -n 2 --dist worksteal $(ARGS)
