PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
NBVAL := PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python -m pytest -q -n 2 --dist loadfile -p tests.kernels \
	--nbval --nbval-current-env --nbval-sanitize-with notebooks/sanitize.cfg

.PHONY: demo test test-browser test-uncompiled lint lab bench notebooks results book gallery clean

demo: $(VENV)/.run
	$(BIN)/deap-networks demo

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2 --dist loadfile
	PYTHONHASHSEED=1 $(NBVAL) notebooks
	rm -rf $(VENV)/labs && $(BIN)/deap-networks notebooks $(VENV)/labs
	PYTHONHASHSEED=2 $(NBVAL) $(VENV)/labs/*.ipynb

# The kernels' tests as plain Python, on fewer generated cases.
KERNELS := pareto or brute_force or enumeration or programme or decod or delta or disjoint or archive
test-uncompiled: $(VENV)/.test
	NUMBA_DISABLE_JIT=1 $(BIN)/pytest -q -n 2 tests/pareto tests/problems tests/algorithms -k "$(KERNELS)"

# Drives the labs, the linked view and the book in the Chromium on PATH, or that CHROMIUM names.
test-browser: $(VENV)/.test $(VENV)/.browser book
	$(BIN)/pytest -q -ra -n 2 tests/browser/labs.py tests/browser/view.py tests/browser/book.py

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

lab: $(VENV)/.lab
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks

# Measures every ratio, or those of ONLY="paths studies", and rewrites docs/performance.md.
bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks $(ONLY)

# Runs the notebooks and stores their outputs.
notebooks: $(VENV)/.lab
	DEAP_NETWORKS_STILL=1 DEAP_NETWORKS_QUIET=1 $(BIN)/jupyter nbconvert --execute --inplace \
		--ExecutePreprocessor.record_timing=False --ExecutePreprocessor.store_widget_state=False \
		notebooks/*.ipynb

# Reruns the papers at full size, or those of ONLY, and rewrites data/ and docs/replication.md.
results: $(VENV)/.run
	$(BIN)/python -m benchmarks.results $(ONLY)

book: $(VENV)/.book
	rm -rf build/book && $(BIN)/python -m docs.book build/book

gallery: $(VENV)/.test
	MPLBACKEND=agg $(BIN)/python -m docs.book.gallery

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.test $(VENV)/.lab $(VENV)/.browser $(VENV)/.bench $(VENV)/.book: $(VENV)/.%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	@touch $@
