# Each target first sets up what it needs, in .venv.
PYTHON ?= python3
EXTRAS ?= test

BIN := .venv/bin
FOLDERS := base cli confirmation cpu estimates exact gpu kinds lattice planning report results runs
NATIVE := pyproject.toml CMakeLists.txt $(shell find cpu -name '*.[ch]pp' -o -name '*.inl')
INSTALL := $(BIN)/python -m pip install --quiet --config-settings=build-dir=build/native --editable

.PHONY: demo install test test-slow test-gpu lint clean

# The paper's tables and both its series, then the series past it. Full results go to demo/.
demo: .venv/installed
	@$(BIN)/python examples/demo.py demo

install: .venv/installed

test: .venv/installed-$(EXTRAS)
	$(BIN)/pytest -n 2 --dist worksteal

test-slow: .venv/installed-$(EXTRAS)
	$(BIN)/pytest -m slow

test-gpu: .venv/installed-$(EXTRAS)
	$(BIN)/pytest -m gpu

# mypy cannot see how the folders map onto the package, so it checks a copy laid out as installed.
lint: .venv/installed-$(EXTRAS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed/percoseries && mkdir -p build/typed
	cp -R percoseries build/typed/ && cp -R $(FOLDERS) build/typed/percoseries/
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p percoseries
	cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml ../../examples

clean:
	rm -rf .venv build demo

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(NATIVE) | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/installed-%: $(NATIVE) | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@ .venv/installed
