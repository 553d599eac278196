PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PEERS := .venv-peers
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo test test-quick test-integration test-windows dist lint bench fuzz generate

demo: $(VENV)/.run
	@$(BIN)/python -m scripts.demo

test: $(VENV)/.dev
	$(BIN)/python -m pytest --quiet --numprocesses auto --ignore tests/integration

# The analyses, the engine and the rules of the layout, without the slow properties or any editor.
test-quick: $(VENV)/.dev
	$(BIN)/python -m pytest --quiet --numprocesses auto tests/grammar/kit tests/grammar/languages \
	tests/runtime/engine tests/runtime/languages tests/test_architecture.py

# Other editors, shells, pre-commit and the built packages.
test-integration: dist
	bash scripts/need-packages.sh emacs-nox elpa-eglot vim vim-ale zsh fish
	$(BIN)/python -m pytest --quiet --numprocesses auto tests/integration

dist: vsix
	rm -rf dist
	$(BIN)/python -m hatchling build --directory dist
	cp ellkit.vsix dist/

test-windows: $(VENV)/.dev
	@bash tests/windows/with-wine.sh $(BIN)/python $(BIN)/python -m pytest --quiet tests/windows

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

generate: $(VENV)/.run
	$(BIN)/python -m scripts.generate

# ONLY picks some of: editing keystrokes fixing scaling debugging questions running engine.
bench: $(VENV)/.run $(PEERS)/.ready
	$(BIN)/python -m tests.benchmarks $(PEERS)/bin $(ONLY)

# SECONDS is the time for each language and for recordings; ONLY picks some by id, or `recordings`.
fuzz: $(VENV)/.fuzz
	$(BIN)/python -m tests.fuzzing $(or $(SECONDS),300) $(ONLY)

$(VENV)/.run: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.fuzz: $(VENV)/.%: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) --editable '.[$*]'
	@touch $@

# The peers need another pygls than ellkit does.
$(PEERS)/.ready:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet --disable-pip-version-check jedi-language-server ruff
	@touch $@

include editors/editors.mk
