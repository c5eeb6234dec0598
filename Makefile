# Every target sets up .venv first if it needs to. `make help` lists them.

BOOK ?= instances/forge-100a.csv
SHOP ?= instances/shop.toml
PLAN ?= out/plan.json
STREAM := $(if $(filter file,$(origin BOOK)),instances/streams/stream-1.csv,$(BOOK))
ARGS ?=
PYTHON ?= python3
VENV ?= .venv
WINDOWS_TESTS ?= tests/folder tests/files tests/test_platforms.py tests/horizon/test_method.py tests/horizon/test_limits.py

LOWEST := build/lowest
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e
SOURCES := pyproject.toml constraints.txt setup.py $(wildcard cpmelt/horizon/kernel/*.[ch])
COMMA := ,
CPMELT := $(BIN)/cpmelt
MONDAY = $(shell $(BIN)/python -c "from cpmelt.examples.files import next_monday; print(next_monday())")
INPUTS := "$(BOOK)" --shop "$(SHOP)"

.DEFAULT_GOAL := help
.PHONY: help setup board plan week check frontier compare simulate experiments bench bench-full test test-lowest test-windows lint wheels clean

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-12s %s\n", $$1, $$2 }' Makefile
	@echo 'Variables: BOOK=$(BOOK) SHOP=$(SHOP) PLAN=$(PLAN)'
	@echo '           ARGS passes more options, such as ARGS="--time-limit 10"'

# Each level holds those before it, so one install does for all.
install = echo "Setting up $(VENV)" >&2; test -x $(BIN)/python || $(PYTHON) -m venv $(VENV); \
	$(INSTALL) $(1) >&2 && touch $(addprefix $(VENV)/,$(2))

$(VENV)/.core: $(SOURCES)
	@$(call install,.,.core)

$(VENV)/.extras: $(SOURCES)
	@$(call install,".[plot$(COMMA)dask]",.core .extras)

$(VENV)/.dev: $(SOURCES)
	@$(call install,".[plot$(COMMA)dask$(COMMA)dev]",.core .extras .dev)

node_modules/.installed: package.json
	@npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@

out:
	@mkdir -p out

setup: $(VENV)/.dev ## install cpmelt with all extras and tools into .venv

board: $(VENV)/.core | out/foundry ## open the board on an example foundry, kept in out/foundry
	@$(CPMELT) board out/foundry $(ARGS)

out/foundry: | $(VENV)/.core out
	@rm -rf $@-example $@.new
	@$(CPMELT) example foundry --out $@-example > /dev/null
	@$(CPMELT) init $@.new --shop $@-example/shop.toml --stock $@-example/stock.csv --start $(MONDAY) > /dev/null
	@$(CPMELT) update $@.new $@-example/book.csv --time-limit 3 > /dev/null
	@mv $@.new $@

plan: $(VENV)/.core | out ## schedule BOOK, and save it as PLAN
	@$(CPMELT) plan $(INPUTS) --out "$(PLAN)" $(ARGS)

week: $(VENV)/.core | out ## schedule one week from all of BOOK, and save it as out/week.json
	@$(CPMELT) week $(INPUTS) --out out/week.json $(ARGS)

check: $(VENV)/.core ## audit PLAN against BOOK
	@$(CPMELT) check $(INPUTS) "$(PLAN)" $(ARGS)

frontier: $(VENV)/.extras | out ## trade waste against tardiness, into out/frontier.json and .png
	@$(CPMELT) frontier $(INPUTS) --out out/frontier.json --out out/frontier.png $(ARGS)

compare: $(VENV)/.core ## set the methods, or the saved plans in PLANS, side by side
	@$(CPMELT) compare "$(BOOK)" $(PLANS) --shop "$(SHOP)" $(ARGS)

simulate: $(VENV)/.extras | out ## play BOOK, by default a stream, into out/simulation.png and .csv
	@$(CPMELT) simulate "$(STREAM)" --shop "$(SHOP)" --out out/simulation.png --out out/simulation.csv $(ARGS)

experiments: $(VENV)/.extras ## run the thesis's experiments, into out/experiments
	@$(CPMELT) experiments --out out/experiments $(ARGS)

bench: $(VENV)/.dev ## measure the targets on a sample
	@$(BIN)/python -m tests.benchmarks $(ARGS)

bench-full: $(VENV)/.dev ## measure every target at its full limits, in about two hours
	@$(BIN)/python -m tests.benchmarks --full $(ARGS)

test: $(VENV)/.dev ## run the tests
	$(BIN)/python -m pytest -q -n auto $(ARGS)

test-lowest: ## run the tests at the lowest versions that pyproject.toml declares
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -nE '/^dependencies/,/^dev/ s/.*"([a-z-]+)>=([0-9.]+).*/\1==\2/p' pyproject.toml > $(LOWEST)/floors.txt
	$(LOWEST)/bin/python -m pip install --quiet --disable-pip-version-check -c $(LOWEST)/floors.txt \
		-e ".[plot,dask]" highspy hypothesis psutil pytest pytest-xdist time-machine
	$(LOWEST)/bin/python -m pytest -q -n auto $(ARGS)

test-windows: ## run the README's commands and WINDOWS_TESTS with the Windows wheel, under Wine
	PYTHON=$(PYTHON) bash .ci/windows $(WINDOWS_TESTS) $(ARGS)

lint: $(VENV)/.dev node_modules/.installed ## run ruff, mypy and the import rules, and Biome and tsc on the board
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports
	node_modules/.bin/biome check --error-on-warnings
	node_modules/.bin/tsc

wheels: $(VENV)/.dev ## cross-build a wheel for each of Windows, macOS and Linux, into dist
	@for system in linux macos windows; do \
		echo "Building for $$system; the first time takes a few minutes"; \
		CPMELT_WHEEL=$$system ZIG_GLOBAL_CACHE_DIR=$(CURDIR)/build/zig $(BIN)/python -m build --quiet || exit 1; \
	done

clean: ## remove .venv and everything made
	rm -rf $(VENV) node_modules out build dist *.egg-info
