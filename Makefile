PYTHON ?= python3
VENV ?= .venv
# An index of PyTorch's CPU wheels, which spares a Linux machine the download of CUDA.
TORCH_INDEX ?=
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip
INSTALL := install --quiet --constraint constraints.txt

.PHONY: install demo test lint reference

install: $(VENV)/installed

demo: $(VENV)/installed
	$(BIN)/fleetdiff demo

# Two test files at a time, each on one thread. Ray's workers have more, which must sleep when idle.
test: export OMP_NUM_THREADS := 1
test: export OMP_WAIT_POLICY := passive
test: export OPENBLAS_THREAD_TIMEOUT := 4
test: $(VENV)/installed-dev
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reference: $(VENV)/installed
	$(BIN)/python scripts/write_reference.py

$(BIN)/python:
	@$(PYTHON) scripts/before_install.py python
	$(PYTHON) -m venv $(VENV)

$(VENV)/torch: constraints.txt | $(BIN)/python
	@$(BIN)/python scripts/before_install.py $(if $(TORCH_INDEX),python,torch)
	$(BIN)/python -m pip $(INSTALL) --no-deps $(if $(TORCH_INDEX),--index-url "$(TORCH_INDEX)") torch
	touch $@

$(VENV)/installed: pyproject.toml $(VENV)/torch
	$(PIP) $(INSTALL) --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml $(VENV)/torch
	$(PIP) $(INSTALL) --editable ".[serve,rl,grid,hdf5,cluster,dev]"
	touch $@ $(VENV)/installed
