# Each target first sets up what it needs, in .venv.
PYTHON ?= python3
EXTRAS ?= test

BIN := .venv/bin
FOLDERS := cli cpu exact gpu lattice report runs
NATIVE := pyproject.toml CMakeLists.txt $(shell find cpu -name '*.[ch]pp' -o -name '*.inl')
INSTALL := $(BIN)/python -m pip install --quiet --config-settings=build-dir=build/native --editable
RUN := $(BIN)/percoseries

.PHONY: demo install test test-slow test-gpu lint clean

# The paper's tables and both its series, then the series past the record. Nothing is cached.
demo: .venv/installed
	$(RUN) perimeter bond 11 --no-store
	$(RUN) perimeter site 12 --no-store
	$(RUN) series bond --order 6 --method classical --no-store
	$(RUN) series site --order 6 --method pade --no-store
	$(RUN) series bond --order 10 --no-store
	$(RUN) series site --order 8 --no-store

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

clean:
	rm -rf .venv build

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: $(NATIVE) | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/installed-%: $(NATIVE) | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@ .venv/installed
