PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-slow lint reports

demo: .venv/installed
	$(BIN)/satvis validate iridium --out out

test: .venv/installed-test
	$(BIN)/pytest -n 2 --dist worksteal -m "not slow"

test-slow: .venv/installed-test
	$(BIN)/pytest -n 2 --dist worksteal -m slow

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reports: .venv/installed
	$(BIN)/python docs/geometry.py
	$(BIN)/python reports/rebuild.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[$*]"
	touch $@
