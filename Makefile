# Each target sets up .venv by itself. Options go in ARGS: make run ARGS="--port 9000"

RECENT := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name -c '$(RECENT)' 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
WITH_PYPSA := .venv-pypsa/bin/python
LOCK := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --custom-compile-command "make lock"

.PHONY: run test test-quick test-pypsa lint bench bench-pypsa lock

run: .venv/ready
	$(BIN)/ordc serve $(ARGS)

test: .venv/ready-dev node_modules/ready
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal $(ARGS)

test-quick: .venv/ready-dev
	$(BIN)/python -m pytest --numprocesses auto --dist worksteal -m "not slow" $(ARGS)

# PyPSA has an environment of its own, since it brings pyarrow, which changes pandas' behaviour and memory.
test-pypsa: .venv-pypsa/ready
	$(WITH_PYPSA) -m pytest tests/with_pypsa $(ARGS)

lint: .venv/ready-dev node_modules/ready
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	node_modules/.bin/eslint assets layouts

bench: .venv/ready-dev
	$(BIN)/python -m benchmarks $(ARGS)

bench-pypsa: .venv-pypsa/ready
	$(WITH_PYPSA) -m benchmarks against_pypsa

# Pins what pyproject.toml asks for. ARGS=--upgrade moves every pin to the newest release.
lock: .venv/ready-dev
	$(LOCK) --no-annotate $(ARGS) pyproject.toml -o requirements.txt
	$(LOCK) --no-annotate $(ARGS) --group dev -c requirements.txt -o requirements-dev.txt
	$(LOCK) --no-annotate $(ARGS) pyproject.toml --extra pypsa --group pypsa-tests \
		-c requirements.txt -c requirements-dev.txt -o requirements-pypsa.txt

.venv/ready: requirements.txt pyproject.toml
	$(if $(PYTHON),,$(error Python 3.11 or newer is needed. Name yours: make PYTHON=/path/to/python))
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@echo "Installing into .venv; the first time takes about a minute."
	$(PIP) install --quiet -r requirements.txt
	$(PIP) install --quiet --no-deps -e .
	@touch $@

.venv/ready-dev: .venv/ready requirements-dev.txt
	$(PIP) install --quiet -r requirements-dev.txt
	@touch $@

.venv-pypsa/ready: requirements-pypsa.txt | .venv/ready
	test -x .venv-pypsa/bin/pip || $(BIN)/python -m venv .venv-pypsa
	$(WITH_PYPSA) -m pip --disable-pip-version-check install --quiet -r requirements-pypsa.txt
	@touch $@

node_modules/ready: package.json
	@if command -v npm >/dev/null; then npm install --no-package-lock --no-audit --no-fund && touch $@; \
	else echo "npm is not installed, so eslint cannot run and the accessibility tests will be skipped."; fi
