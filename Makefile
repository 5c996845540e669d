PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test lint lab bench notebooks results clean

demo: $(VENV)/.run
	$(BIN)/deap-networks demo

test: $(VENV)/.test
	$(BIN)/pytest -q -n 2 --dist loadfile
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/pytest -q -n 2 --dist loadfile notebooks \
		--nbval --nbval-current-env --nbval-sanitize-with notebooks/sanitize.cfg

lint: $(VENV)/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

lab: $(VENV)/.lab
	$(BIN)/jupyter lab $(if $(filter 0,$(shell id -u)),--allow-root) notebooks

# Measures every ratio, or those of ONLY="paths studies", and rewrites docs/performance.md.
bench: $(VENV)/.test
	$(BIN)/python -m benchmarks $(ONLY)

# Runs the notebooks and stores their outputs.
notebooks: $(VENV)/.lab
	$(BIN)/jupyter nbconvert --execute --inplace --ExecutePreprocessor.record_timing=False \
		notebooks/*.ipynb

# Reruns the papers at full size, or those of ONLY, and rewrites data/ and docs/replication.md.
results: $(VENV)/.run
	$(BIN)/python -m benchmarks.results $(ONLY)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: make PYTHON=python3.11 ...")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.run: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.test $(VENV)/.lab: $(VENV)/.%: setup.cfg | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[$*]"
	@touch $@
