PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-postgres install lint bench

run: install
	$(BIN)/eck serve --demo

test: install
	$(BIN)/pytest -q -n auto $(ARGS)

test-postgres: install
	$(BIN)/python tests/support/postgres.py $(BIN)/pytest -q -n auto $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
