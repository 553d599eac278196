# The editors' targets. The Makefile includes this file.

VSCODE := editors/vscode
WITH_NODE := cd $(VSCODE) && PYTHON="$(PYTHON)" ELLKIT_BIN="$(abspath $(BIN))" bash with-tools.sh
NVIM_HOME := $(CURDIR)/.cache/nvim
FILE ?= examples/rlc/primes/main.rlc

.PHONY: vsix nvim lint-vscode test-vscode

$(VSCODE)/node_modules/.installed: $(VSCODE)/package.json $(VSCODE)/package-lock.json
	$(WITH_NODE) npm ci --ignore-scripts --loglevel=error
	touch $@

vsix: $(VENV)/.dev $(VSCODE)/node_modules/.installed
	rm -rf $(VSCODE)/wheel
	$(BIN)/python -m hatchling build --target wheel --directory $(VSCODE)/wheel
	$(if $(wildcard LICENSE),cp LICENSE $(VSCODE))
	$(WITH_NODE) npm run --silent package -- --out ../../ellkit.vsix

lint-vscode: $(VENV)/.dev $(VSCODE)/node_modules/.installed
	$(WITH_NODE) npm run --silent lint

test-vscode: vsix
	$(WITH_NODE) --editor npm test --silent

nvim: $(VENV)/.dev
	PATH="$(abspath $(BIN)):$$PATH" XDG_CONFIG_HOME="$(NVIM_HOME)/config" XDG_DATA_HOME="$(NVIM_HOME)/data" \
	XDG_STATE_HOME="$(NVIM_HOME)/state" XDG_CACHE_HOME="$(NVIM_HOME)/cache" \
	$(BIN)/nvim --clean -u editors/nvim/demo.lua $(NVIM_FLAGS) "$(FILE)"
