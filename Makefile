PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin

.PHONY: run test test-slow lint docs firmware arm yamcs basilisk sweep noisy optimal constellations screening conjunctions tuning ap8 pages bench install clean

run: install
	$(BIN)/ionhelm run gto-geo --link zmq

test: $(VENV)/dev-installed
	$(BIN)/pytest -n 2 -q -rfEs -m "not slow"

test-slow: $(VENV)/dev-installed
	$(BIN)/pytest -n 2 -q -rfEs -m slow --dist loadgroup

lint: $(VENV)/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/docs-installed
	$(BIN)/python -m mkdocs build

firmware: install
	$(MAKE) -C examples/firmware PYTHON=$(abspath $(BIN))/python OUT=$(abspath build/firmware)
	$(BIN)/python examples/firmware/fly.py build/firmware/firmware.elf

arm: $(VENV)/dev-installed build/arm/ready
	PATH="$(abspath $(BIN)):$$PATH" $(BIN)/python tests/arm/fly.py build/arm

build/arm/ready:
	tests/arm/arm.sh build/arm cobs
	@touch $@

yamcs: $(VENV)/dev-installed
	$(BIN)/pip install --quiet --editable '.[yamcs]'
	$(BIN)/pytest -q tests/ground/console/real_yamcs.py

basilisk: $(VENV)/dev-installed
	$(BIN)/pip install --quiet --editable '.[bsk]'
	$(BIN)/pytest -q -s tests/in_basilisk.py

sweep: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.loop.sweep

noisy: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.loop.noisy 5000 201

optimal: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.loop.optimal_missions 9000 100

conjunctions: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.conjunction.sweep

constellations: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.loop.constellations 6000 300

screening: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.forecast.screening

tuning: $(VENV)/dev-installed
	$(BIN)/python -m tests.tuning.sweep

ap8: $(VENV)/dev-installed
	$(BIN)/python -m tests.ground.truth.ap8

# The pages of the manual that are made from the source.
pages: install
	$(BIN)/python -m hil.dictionary.page > docs/operator/dictionary.md
	$(BIN)/python -m hil.dictionary.settings_page > docs/settings.md
	$(BIN)/python -m hil.dictionary.link_page docs/integrator/link.md

bench: install
	$(BIN)/ionhelm bench

install: $(VENV)/installed

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ionhelm needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	@echo "Installing ionhelm into $(VENV); this takes a minute, once."
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/dev-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@ $(VENV)/installed

$(VENV)/docs-installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable '.[docs]'
	@touch $@ $(VENV)/installed

clean:
	rm -rf $(VENV) build *.egg-info .*_cache .hypothesis
	find guidance hil ground tests -name __pycache__ -prune -exec rm -rf {} +
