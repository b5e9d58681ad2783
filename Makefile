# The tests start many processes, and each would otherwise compile the package again.
unexport PYTHONDONTWRITEBYTECODE

PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
LMS_REQUIREMENTS := tests/lti/openedx/requirements.txt

.PHONY: demo test lint bench

demo: .venv/.product
	$(BIN)/grader demo --port $(PORT)

# Three fill two cores, since many tests wait for a server or a disk.
test: .venv/.test .venv-lms/.installed
	$(BIN)/pytest --numprocesses 3 --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.test
	$(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "grader needs Python 3.11 or newer: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/.product: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable .
	touch $@

.venv/.test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable '.[test]'
	touch $@ .venv/.product

.venv/.lint: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable '.[test,lint]'
	touch $@ .venv/.test .venv/.product

# Open edX's LTI consumer is AGPL and serves only as a test platform, so it lives apart.
.venv-lms/.installed: $(LMS_REQUIREMENTS)
	$(PYTHON) -m venv .venv-lms
	.venv-lms/bin/python -m pip install --quiet $(PIP_FLAGS) --requirement $(LMS_REQUIREMENTS)
	touch $@
