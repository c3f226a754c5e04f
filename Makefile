PYTHON ?= python3
INTEROP_PYTHON ?= python3.11
ROUNDS ?= 6
SEED ?= 1
BIN := .venv/bin
RELEASE := b929a68

.PHONY: texts run test test-postgres test-interop test-install test-faults test-released install lint bench bench-large

run: install
	$(BIN)/eck serve --demo

test: install
	$(BIN)/pytest -q -n auto $(ARGS)

test-postgres: install
	$(BIN)/python tests/support/postgres.py $(BIN)/pytest -q -n auto -m database $(ARGS)

test-interop: install .venv-interop/installed
	ECK_INTEROP_PYTHON=$(CURDIR)/.venv-interop/bin/python $(BIN)/pytest -q tests/interop $(ARGS)

test-install: install
	ECK_TEST_INSTALL=1 $(BIN)/pytest -q tests/install $(ARGS)

test-faults: install
	ECK_FAULT_ROUNDS=$(ROUNDS) ECK_FAULT_SEED=$(SEED) $(BIN)/pytest -q -s tests/faults $(ARGS)

test-released: install .venv-released/$(RELEASE)
	ECK_RELEASED=$(CURDIR)/.venv-released $(BIN)/pytest -q tests/released $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m benchmarks $(ARGS)

bench-large: install
	$(BIN)/python -m benchmarks.large $(ARGS)

texts: install
	$(BIN)/python -m eck_definition docs/reference/findings.md
	$(BIN)/python -m eck_console

install: .venv/installed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

# pyoai 2.5 and sword2 need an old lxml, and sword2 a Python that still has `imp`.
.venv-interop/installed:
	$(INTEROP_PYTHON) -m venv .venv-interop
	.venv-interop/bin/pip install --quiet --disable-pip-version-check \
		pyoai==2.5.0 sword2 'lxml<5' 'setuptools<80'
	touch $@

# The released commit, from git history. Its tree stays in source/, where tests read its manual.
.venv-released/$(RELEASE):
	$(PYTHON) -m venv --clear .venv-released
	git archive --prefix=source/ --output=.venv-released/source.tar $(RELEASE)
	tar -xf .venv-released/source.tar -C .venv-released
	.venv-released/bin/pip install --quiet --disable-pip-version-check .venv-released/source
	touch $@
