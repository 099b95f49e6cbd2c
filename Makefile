PYTHON ?= python3
HOST ?= 127.0.0.1
PORT ?= 8000
BIN := .venv/bin
# An environment from 0.1.0 has it, and plain uvicorn would choose it: see app/api/upgrades.py.
WITHOUT_HTTPTOOLS := $(BIN)/pip uninstall --quiet --quiet --yes httptools

.PHONY: run install test test-long lint openapi docs site mutants

run: install
	$(BIN)/radiorel serve --host $(HOST) --port $(PORT)

install: .venv/.installed

# With worksteal, a file's tests mostly stay in one process, which starts their service once.
PYTEST := $(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

test: .venv/.installed-dev
	$(PYTEST) -m "not long"

# The whole conformance suites, Schemathesis, the browser, the sweep over every field, and the running service.
test-long: .venv/.installed-dev
	$(PYTEST) -m long

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

openapi: install
	$(BIN)/radiorel schema openapi --output openapi/openapi.json

# Mutation testing, which takes too long for CI. docs/reference/validation.md has the figures.
mutants: .venv/.installed-dev
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[mutants]'
	$(BIN)/python -m scripts.mutants $(SET)

# Rewrites the generated pages, and builds the site in build/site.
docs: .venv/.installed-dev
	$(BIN)/python -m scripts.docs.generate
	$(MAKE) site

site: .venv/.installed-dev
	NO_MKDOCS_2_WARNING=1 $(BIN)/python -m mkdocs build

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "radiorel needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	$(WITHOUT_HTTPTOOLS)
	touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(WITHOUT_HTTPTOOLS)
	touch $@ .venv/.installed
