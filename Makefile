PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
INSTALL := $(BIN)/pip install --quiet --config-settings build-dir=build/release

.PHONY: demo test test-packages build lint sanitize format clean

demo: build
	$(BIN)/wordorder demo

test: build .venv/dev
	$(BIN)/pytest

# Installs a wheel, an sdist and the committed tree, each into a clean environment.
test-packages: .venv/dev
	TEST_PACKAGES=1 $(BIN)/pytest tests/project/test_packages.py

# Compiles only what has changed.
build: .venv/base
	$(INSTALL) --no-build-isolation --no-deps --editable .

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-cache --no-logo

sanitize: .venv/base
	$(BIN)/cmake -S . -B build/checked -G Ninja -DWORDORDER_CHECKED=ON --log-level=WARNING
	$(BIN)/cmake --build build/checked
	$(BIN)/ctest --test-dir build/checked --output-on-failure --parallel 2

format: .venv/dev
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	git ls-files -co --exclude-standard '*.[ch]' '*.cpp' | xargs clang-format -i

clean:
	rm -rf build .venv

.venv/base: pyproject.toml
	scripts/install-system-packages $(PYTHON) build
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet scikit-build-core cffi setuptools cmake ninja
	$(INSTALL) --editable .
	touch $@

.venv/dev: .venv/base
	scripts/install-system-packages $(PYTHON) test
	$(INSTALL) --editable '.[dev]'
	touch $@
