PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
INSTALLED := .venv/installed

.PHONY: install demo test lint typecheck effort notebooks docs check-bounds check-wheel

install: $(INSTALLED)

# Editors and mypy cannot follow the folder mapping of pyproject.toml. Links make src/orthopack the whole package, and
# the .pth file shows it to them. Unlike a strict editable install, this notices new files and keeps compiled kernels.
$(INSTALLED): pyproject.toml constraints.txt Makefile
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint constraints.txt --editable ".[dev]"
	for folder in models solvers experiments; do ln -sfn ../../$$folder src/orthopack/$$folder; done
	echo "$(CURDIR)/src" > "$$($(BIN)/python -c 'import sysconfig; print(sysconfig.get_path("purelib"))')/orthopack-source.pth"
	$(BIN)/python -m orthopack.solvers.api.compilation
	touch $@

demo: install
	mkdir -p build
	$(BIN)/orthopack solve examples/kitchen.csv --sheet 2440x1220 --kerf 3 --guillotine -o build/kitchen.svg -o build/kitchen.html

test: install
	$(BIN)/python -m pytest --quiet --numprocesses 2

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

typecheck: install
	$(BIN)/mypy -p orthopack

effort: install
	$(BIN)/python -m orthopack.experiments.effort

notebooks: install
	$(BIN)/python notebooks/refresh.py

docs: install
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --conf-dir docs . build/site

# numba does not check array bounds unless asked to. These kernels get a cache of their own.
check-bounds: install
	NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=build/checked-kernels $(BIN)/python -m pytest --quiet -m kernel

check-wheel: install
	.ci/check-wheel
