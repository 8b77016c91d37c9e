PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# An isolated build starts afresh each time, so it only brings the dependencies and leaves the C out.
INSTALL := $(BIN)/pip install --quiet --config-settings wheel.cmake=false \
	--config-settings wheel.platlib=true --editable
COMPILE := $(BIN)/pip install --quiet --config-settings build-dir=build/release \
	--no-build-isolation --no-deps --editable .
DIST ?= dist

.PHONY: demo test test-packages test-aarch64 build wheel lint sanitize format clean

demo: build
	$(BIN)/wordorder demo

test: build .venv/dev
	$(BIN)/pytest

# Installs a wheel, an sdist and the committed tree, each into a clean environment.
test-packages: .venv/dev .venv/packaging
	TEST_PACKAGES=1 $(BIN)/pytest tests/project/test_packages.py tests/project/test_readme.py

# Cross-builds, and runs the C tests and the released models under qemu-user.
test-aarch64: build .venv/dev build/aarch64/root/unpacked
	scripts/install-system-packages $(PYTHON) aarch64
	scripts/test-aarch64 build/aarch64

# Compiles only what has changed.
build: .venv/base
	$(COMPILE)

# auditwheel tags the wheel with the oldest glibc that it can run on.
wheel: .venv/packaging
	rm -rf build/wheel
	$(BIN)/python -m build --wheel --outdir build/wheel
	$(BIN)/auditwheel repair --wheel-dir '$(DIST)' build/wheel/*.whl

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=python $(BIN)/lint-imports --no-cache --no-logo

# This is also the build that holds clang to no warnings.
sanitize: .venv/base
	scripts/install-system-packages $(PYTHON) sanitize
	CC=clang $(BIN)/cmake -S . -B build/sanitized -G Ninja --log-level=WARNING \
		-DWORDORDER_CHECKED=ON -DWORDORDER_SANITIZED=ON
	$(BIN)/cmake --build build/sanitized
	$(BIN)/ctest --test-dir build/sanitized --output-on-failure --parallel 2

format: .venv/dev
	scripts/install-system-packages $(PYTHON) format
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	git ls-files -co --exclude-standard '*.[ch]' '*.cpp' | xargs clang-format -i

clean:
	rm -rf build .venv

.venv/base: pyproject.toml
	scripts/install-system-packages $(PYTHON) build
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet scikit-build-core cffi setuptools cmake ninja
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/dev: .venv/base
	scripts/install-system-packages $(PYTHON) test
	$(INSTALL) '.[dev]'
	$(COMPILE)
	touch $@

.venv/packaging: .venv/base
	$(BIN)/pip install --quiet build auditwheel patchelf
	touch $@

build/aarch64/root/unpacked: scripts/fetch-aarch64-root
	rm -rf $(@D)
	scripts/fetch-aarch64-root $(@D)
	touch $@
