PYTHON ?= python3
BOARD ?= pico
BIN := .venv/bin
# The tests start hundreds of processes, and each would compile the source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: help setup demo test lint types test-emulator bench soak mutants snapshots catalogues build flash clean

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "  make %-14s %s\n", $$1, $$2}' Makefile

setup: .venv/installed ## install tribo and the test tools into .venv

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable '.[dev]'
	touch $@

# MicroPython's published stubs, for the oldest release that each port supports. They replace the
# standard library's, so each chip's set has a folder of its own.
STUBS_rp2 := 'micropython-rp2-rpi-pico-stubs==1.25.*' 'micropython-stdlib-stubs==1.26.*'
STUBS_esp32 := 'micropython-esp32-stubs==1.26.*' 'micropython-stdlib-stubs==1.26.*'
.venv/stubs/%/machine.pyi: | .venv/installed
	$(BIN)/pip install --quiet --upgrade --target $(@D) $(STUBS_$*)

demo: setup ## run a simulated test and write out/demo/
	rm -rf out/demo
	$(BIN)/tribo sim run recipes/demo.toml --plant typical --out out/demo

# One worker more than cores, since many tests wait on a port or a browser.
test: lint types ## lint, types and tests
	$(BIN)/pytest -n 3 --dist worksteal

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache

types: setup .venv/stubs/rp2/machine.pyi .venv/stubs/esp32/machine.pyi
	$(BIN)/mypy
	for chip in rp2 esp32; do \
		MYPYPATH=.venv/stubs/$$chip:firmware:typings $(BIN)/mypy --config-file typings/ports.ini \
			--custom-typeshed-dir .venv/stubs/$$chip --platform $$chip --cache-dir .mypy_cache/$$chip \
			firmware/*.py firmware/tribo/launch.py firmware/tribo/ports/common.py firmware/tribo/ports/$$chip || exit 1; \
	done

test-emulator: setup ## run the firmware on an emulated RP2040 and ESP32 (see docs/architecture.md)
	$(BIN)/pytest -m emulator

bench: setup ## measure the figures of docs/performance.md
	$(BIN)/python -m bench

soak: setup ## the two-hour run and the fault campaign
	$(BIN)/pytest -m soak -n 2 -rP

mutants: setup ## break `control` in small ways and see that tests fail; ONLY=judge narrows it
	$(BIN)/python -m mutants $(ONLY)

snapshots: setup ## record the panel's pictures and the wiring diagram again
	$(BIN)/python -m tests.support.panel_snapshots
	$(BIN)/python -m tests.support.wiring_diagram

catalogues: setup ## bring languages/ up to date with the source; NEW=kk adds a language
	$(BIN)/python -m tests.support.catalogues $(NEW)

build: setup ## compile the firmware for BOARD into build/
	$(BIN)/tribo build --board $(BOARD) --out build/$(BOARD)

flash: setup ## install the firmware on the attached BOARD
	$(BIN)/tribo flash --board $(BOARD)

clean: ## remove what the other targets made, except out/
	rm -rf .venv build .mypy_cache .ruff_cache .pytest_cache .hypothesis
