PYTHON ?= python3
CORES ?= all
BIN := .venv/bin

.PHONY: run test test-all lint docs bench

run: .venv/installed
	$(BIN)/stormline run --cores $(CORES)

test: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto -m "not slow"

test-all: .venv/installed-dev
	$(BIN)/pytest --numprocesses auto

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/lint-imports

docs: .venv/installed
	$(BIN)/python -m stormline.study.reference

bench: .venv/installed .venv-peers/installed
	$(BIN)/python benchmarks/peers/compare.py .venv-peers/bin/python
	$(BIN)/python benchmarks/workflow.py

.venv-peers/installed: pyproject.toml
	$(PYTHON) -m venv .venv-peers
	.venv-peers/bin/pip install --quiet ".[bench]"
	touch $@

.venv/installed: requirements.txt pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement requirements.txt
	$(BIN)/pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/pip install --quiet --requirement requirements-dev.txt
	touch $@
