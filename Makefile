PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/.installed
PIP := -m pip install --quiet --disable-pip-version-check
LOWEST := build/lowest

.PHONY: demo test bench lowest lint format opengl

demo: $(INSTALLED)
	$(BIN)/loftsman build examples/monsoon/monsoon.toml

test: lint
	OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile

bench: $(INSTALLED)
	$(BIN)/python $(PIP) --editable ".[bench]"
	OMP_NUM_THREADS=1 $(BIN)/python benchmarks/speed.py

# Builds the examples that use the most, with each dependency at its lower bound.
lowest: | opengl
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -n '/^dependencies/,/^]/s/^ *"\(.*\)>=\([0-9.]*\).*/\1==\2/p' pyproject.toml > $(LOWEST)/pins.txt
	$(LOWEST)/bin/python $(PIP) --constraint $(LOWEST)/pins.txt .
	$(LOWEST)/bin/loftsman build examples/model-yacht/model-yacht.toml -o $(LOWEST)/model-yacht
	$(LOWEST)/bin/loftsman build examples/skiff/skiff.toml -o $(LOWEST)/skiff

lint: $(INSTALLED)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: $(INSTALLED)
	$(BIN)/ruff check --fix
	$(BIN)/ruff format

# On Linux the CAD kernel links against OpenGL, even though it draws nothing.
opengl:
	@if [ "$$(uname)" = Linux ] && ! $(PYTHON) -c "import ctypes; ctypes.CDLL('libGL.so.1')" 2>/dev/null; then \
	  command -v apt-get >/dev/null || { echo "Install libGL (mesa-libGL), then try again."; exit 1; }; \
	  echo "Installing libgl1, which the CAD kernel needs."; \
	  [ "$$(id -u)" = 0 ] || as_root=sudo; \
	  $$as_root apt-get update -qq && $$as_root apt-get install -y -qq libgl1; \
	fi

$(BIN)/python:
	$(PYTHON) -m venv .venv

$(INSTALLED): pyproject.toml | $(BIN)/python opengl
	$(BIN)/python $(PIP) --editable ".[dev]"
	touch $@
