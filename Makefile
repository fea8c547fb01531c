PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/ready
export PATH := $(BIN):$(PATH)

.PHONY: setup reproduce test lint format docs bench bench-scale check-install check-envs \
	check-versions check-slurm model lock envs

setup: $(READY)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit("qsosift needs Python 3.11 or later: set PYTHON" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	"$(BIN)/python" -m pip install --quiet --no-deps --requirement requirements.lock
	"$(BIN)/python" -m pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

reproduce: $(READY)
	"$(BIN)/snakemake" --cores all $(ARGS)

# Bytecode is written first, or with PYTHONDONTWRITEBYTECODE every job would compile the library.
test: $(READY)
	"$(BIN)/python" -m compileall -q scripts/qsosift
	"$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist loadgroup $(ARGS)

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"
	"$(BIN)/snakefmt" --check Snakefile rules
	"$(BIN)/snakemake" --lint

format: $(READY)
	"$(BIN)/ruff" format .
	"$(BIN)/snakefmt" Snakefile rules

# A warning fails the build, and a broken link or anchor within the project is a warning.
docs: $(READY)
	"$(BIN)/sphinx-build" --quiet --fresh-env --fail-on-warning --conf-dir docs . site $(ARGS)

bench: $(READY)
	"$(BIN)/python" -m benchmarks.speed $(ARGS)
	"$(BIN)/python" -m benchmarks.against_release
	"$(BIN)/python" -m benchmarks.peers
	"$(BIN)/python" -m benchmarks.joint_fit
	"$(BIN)/python" -m benchmarks.growth

bench-scale: $(READY)
	"$(BIN)/python" -m benchmarks.scale $(ARGS)

check-install: $(READY)
	"$(BIN)/pytest" tests/deployment/test_installation.py $(ARGS)

check-envs: $(READY)
	"$(BIN)/pytest" tests/deployment/test_environments.py $(ARGS)

# Needs uv. ARGS="-k oldest" or "-k newest" runs one half.
check-versions: $(READY)
	"$(BIN)/pytest" --capture=no tests/deployment/test_versions.py $(ARGS)

check-slurm: $(READY)
	tests/deployment/with_slurm.sh "$(BIN)/pytest" tests/deployment/test_slurm.py $(ARGS)

# DATA is the folder of labelled surveys; see docs/classifier.md.
model: $(READY)
	"$(BIN)/python" -m qsosift.classifier.training.from_real_surveys "$(DATA)"

envs: $(READY)
	"$(BIN)/python" -m tests.deployment.pins

# Needs uv.
lock:
	uv pip compile pyproject.toml --extra lsdb --extra slurm --extra docs --extra dev \
		--universal --python-version 3.11 --no-header --no-annotate --quiet --output-file requirements.lock
