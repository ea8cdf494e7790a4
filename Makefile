PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: help install demo run test lint bench drill mutate pin

help:
	@echo "make demo    start the centre with simulated radios"
	@echo "make run     start the centre"
	@echo "make test    run the tests"
	@echo "make lint    check style, types, imports and migrations"
	@echo "make bench   measure throughput"
	@echo "make drill   cause faults under load, and check that nothing is lost"
	@echo "make mutate  check that the tests notice small changes to the verdict and alarm rules"
	@echo "make pin     write requirements.txt from pyproject.toml"

install: $(INSTALLED)

# Twice quiet leaves only errors: an old pip warns of its own future, which no user can act on.
$(INSTALLED): requirements.txt pyproject.toml
	@sh scripts/make-venv.sh "$(PYTHON)"
	@echo "Installing into .venv; the first time takes a minute or two."
	@$(BIN)/python -m pip install --quiet --quiet --disable-pip-version-check -r requirements.txt
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation -e .
	@touch $@

demo: install
	@exec $(BIN)/python manage.py up --demo

run: install
	@exec $(BIN)/python manage.py up

# Much of the time goes to waiting for real servers, so three at once pay even on two cores.
test: install
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python -W "ignore:Got an error checking" manage.py makemigrations --check --dry-run

# To measure verdicts on real movements too: make bench RECORDING=FOLDER
bench: install
	@exec $(BIN)/python -m benchmarks $(if $(RECORDING),--recording "$(RECORDING)")

drill: install
	@exec $(BIN)/python -m drills

# To try only some modules: make mutate RULES="verdicts tally"
mutate: install
	@exec $(BIN)/python scripts/mutate.py $(RULES)

# Keeps the versions already pinned. To move on: make pin PIN=--upgrade
pin: | $(BIN)/uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --extra dev --no-annotate \
		--custom-compile-command "make pin" $(PIN) pyproject.toml -o requirements.txt

$(BIN)/uv:
	@$(MAKE) --no-print-directory install
