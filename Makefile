# make run    serve the demo; ARGS="--port 8080" goes to `geolims serve`
# make start  serve a real laboratory from ./lab-data; the first run prints the manager's password
# make test   the test suite; ARGS="-k oedometer" goes to pytest
# make quick  the tests that need no database, browser or running site: for between edits
# make test-postgres, test-services   the database tests on PostgreSQL; real workers on Redis and RabbitMQ
# make bench  the benchmarks of docs/performance.md; ARGS="lists --size 0.1" picks and shrinks them
# make lint   ruff, mypy, ESLint, the import rules, migrations and translations

PYTHON ?= $(shell for name in python3 python3.11 python3.12 python3.13 python3.14 python; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
GEOLIMS_HOME ?= $(CURDIR)/data
LAB_HOME ?= $(CURDIR)/lab-data
TEST_POSTGRES_URL ?= postgres:///postgres
MARKERS ?= not install and not services
POSTGRES_MARKERS ?= database and not browser
BIN := .venv/bin
INSTALL := PIP_CONSTRAINT=constraints.txt $(BIN)/python -m pip install --quiet --disable-pip-version-check
QUICK_MARKERS := not (database or browser or process or install or services)
# pytest rewrites each test module, and keeps the result only if it may write bytecode.
PYTEST := env -u PYTHONDONTWRITEBYTECODE $(BIN)/pytest
# Small batches, so that no worker is left alone with a row of slow tests.
PYTEST_ON_ALL_CORES := $(PYTEST) -n auto --maxprocesses 4 --maxschedchunk 2 --durations 15
PLUGIN_PACKAGES := $(patsubst %/__init__.py,%,$(filter-out %/tests/__init__.py,$(wildcard plugins/*/*/__init__.py)))

.PHONY: run start bench test quick test-postgres test-services test-install lint constraints pango catalogues bytecode

run: .venv/installed pango catalogues
	@GEOLIMS_HOME="$(GEOLIMS_HOME)" $(BIN)/geolims demo
	@GEOLIMS_HOME="$(GEOLIMS_HOME)" exec $(BIN)/geolims serve $(ARGS)

# A folder of its own, whatever GEOLIMS_HOME says, so that invented data never mix with real ones.
start: .venv/installed pango catalogues
	@GEOLIMS_HOME="$(LAB_HOME)" $(BIN)/geolims init
	@GEOLIMS_HOME="$(LAB_HOME)" exec $(BIN)/geolims serve $(ARGS)

test: .venv/installed-dev pango catalogues bytecode
	$(PYTEST_ON_ALL_CORES) -m "$(MARKERS)" $(ARGS)

quick: .venv/installed-dev catalogues
	$(PYTEST) -n 2 --quiet -m "$(QUICK_MARKERS)" $(ARGS)

test-postgres: .venv/installed-dev pango catalogues bytecode
	GEOLIMS_DATABASE_URL="$(TEST_POSTGRES_URL)" $(PYTEST_ON_ALL_CORES) -m "$(POSTGRES_MARKERS)" $(ARGS)

test-services: .venv/installed-dev pango catalogues bytecode
	$(PYTEST) -m services $(ARGS)

test-install: .venv/installed-dev pango bytecode
	$(PYTEST) -m install $(ARGS)

bench: .venv/installed-bench pango catalogues
	@$(BIN)/python -m benchmarks $(ARGS)

# Loading the settings makes a data folder, so the checks get one that does not matter.
lint: export GEOLIMS_HOME = $(CURDIR)/.venv/lint-data
lint: .venv/installed-dev node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy geolims tools benchmarks manage.py $(PLUGIN_PACKAGES)
	node_modules/.bin/eslint --max-warnings 0 geolims
	$(BIN)/lint-imports --no-cache
	$(BIN)/python manage.py makemigrations --check --dry-run
	$(BIN)/python tools/messages.py check

# Pins the newest versions that pyproject.toml allows.
constraints:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/python -m pip install --quiet --editable ".[dev]"
	build/pins/bin/python -m pip list --format freeze --exclude geolims --exclude pip --exclude setuptools > constraints.txt

pango: .venv/installed
	@$(BIN)/python tools/check_pango.py

catalogues: .venv/installed
	@$(BIN)/python tools/messages.py compile

# The tests start geolims many times. Where PYTHONDONTWRITEBYTECODE is set, each start would compile it anew.
bytecode: | $(BIN)/pip
	@$(BIN)/python -m compileall -q geolims $(PLUGIN_PACKAGES)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "geolims needs Python 3.11 or newer. Name yours: make PYTHON=/path/to/python"; exit 1; }
	@$(PYTHON) -m venv .venv || { echo "Python cannot make a virtual environment. Debian, Ubuntu: sudo apt install python3-venv"; exit 1; }

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing geolims into .venv"
	@$(INSTALL) --editable .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing geolims and the development tools into .venv"
	@$(INSTALL) --editable ".[dev]"
	@touch .venv/installed $@

node_modules/.installed: package.json
	@command -v npm >/dev/null || { echo "make lint needs Node 18.18 or newer, with npm. Debian 12: sudo apt install nodejs npm"; exit 1; }
	@npm install --no-audit --no-fund --ignore-scripts --loglevel=error
	@touch $@

.venv/installed-bench: .venv/installed
	@echo "Installing what the benchmarks compare with into .venv"
	@$(INSTALL) --editable ".[bench]"
	@touch $@
