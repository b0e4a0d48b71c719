PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

DIRECT_TESTS := $(addprefix tests/,tremormath acquire drivers realtime tremorscope)

.PHONY: demo quick test coverage lint

demo: .venv/run
	$(BIN)/tremorscope demo

quick: .venv/dev
	$(BIN)/python -m pytest --quiet --numprocesses auto $(DIRECT_TESTS)

test: .venv/dev
	$(BIN)/python -m pytest --numprocesses 3 --dist worksteal

coverage: .venv/dev
	$(BIN)/python -m pytest --quiet --numprocesses 3 --dist worksteal --cov

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/run: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[formats]'
	@touch $@

.venv/dev: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[formats,test,lint]'
	@touch $@ .venv/run
