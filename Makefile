PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test lint bench fuzz

demo: $(VENV)/.run
	@$(BIN)/python -m scripts.demo

test: $(VENV)/.dev
	$(BIN)/python -m pytest --quiet --numprocesses auto

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python -m tests.benchmarks $(ONLY)

# SECONDS is the time for each language.
fuzz: $(VENV)/.fuzz
	$(BIN)/python -m tests.fuzzing $(or $(SECONDS),300) $(ONLY)

$(VENV)/.run: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench $(VENV)/.fuzz: $(VENV)/.%: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --editable '.[$*]'
	@touch $@

include editors/editors.mk
