# Paths stay relative, so that the checkout's own path may hold spaces.
PYTHON ?= python3

ifeq ($(ENV),active)
  PY = python
  READY =
  PYTHON = python
else
  PY = .venv/bin/python
  READY = .venv/ready
  # These would put other packages ahead of the pinned ones, or change how our own code runs.
  unexport PYTHONPATH PYTHONHOME PYTHONSAFEPATH PYTHONOPTIMIZE PYTHONWARNINGS
endif
SITE_PY = build/site-tools/bin/python
SCRIPTS = docs/site/try_it
HAS_NODE = command -v npm && node -e 'process.exit(+(parseInt(process.versions.node) < 20))'
LIVE := $(shell ($(HAS_NODE)) >/dev/null 2>&1 && echo yes || echo no)
IF_LIVE = $(filter-out no,$(LIVE))
OUT ?= $(if $(SET),build/figures,figures)
# Spaces separate the settings, so those inside one go first: a = [1, 2] becomes a=[1,2].
SETTINGS = $(shell echo '$(SET)' | sed -E 's/ *([[,=]) */\1/g; s/ *]/]/g')
# `python -m flexlib`, but Ctrl-C shows no traceback even while the package is being imported.
FLEXLIB = $(PY) -c 'import runpy, signal; signal.signal(signal.SIGINT, signal.SIG_DFL); \
  runpy.run_module("flexlib", run_name="__main__")'

.PHONY: help figures test lab lint lint-js relock class site serve test-browser bench

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' Makefile | awk -F'|' '{printf "  make %-13s %s\n", $$1, $$2}'
	@echo
	@echo '  SET="sigma=5.5"    with figures: override parameters, and write to build/figures'
	@echo '  OUT=DIR            with figures: write to this folder'
	@echo '  PYTHON=python3.13  the Python (3.11 or later) from which .venv is first built'
	@echo '  ENV=active         use the environment that is already active, not .venv'
	@echo '  LIVE=yes or no     with site: insist on Node.js for the page "Try it", or do without'
	@echo '  ARGS=notebooks     with test: only the notebooks, against their stored outputs'
	@echo '  ARGS=8001          with serve: the port, if not 8000'

# Make passes `kill` on to its shell alone, so a long command takes that shell's place, by `exec`.
figures: $(READY) ## Regenerate both examples and Figures 1 to 11
	@exec $(FLEXLIB) reproduce --out "$(OUT)" $(foreach setting,$(SETTINGS),--set '$(setting)')

test: $(READY) ## Run the tests, and every notebook against its stored outputs
	exec $(PY) -m pytest -q --numprocesses auto --maxprocesses 4 $(ARGS)

# The PATH gives `flexlib` to cells and terminals. Unless its output goes to a terminal, Jupyter
# would start a login shell, whose profile may reset the PATH. It does not if the shell is named.
lab: $(READY) ## Open the notebooks in JupyterLab
	@[ -t 1 ] || set -- --ServerApp.terminado_settings="shell_command=$${SHELL:-sh}"; \
	PATH="$$($(PY) -c 'import sysconfig; print(sysconfig.get_path("scripts"))'):$$PATH" \
	JUPYTER_PREFER_ENV_PATH=1 \
	JUPYTER_PATH="$$($(PY) -c 'import sys; print(sys.prefix)')/share/jupyter" \
	exec $(PY) -m jupyterlab --LabApp.default_url=/lab/tree/notebooks/01_network.ipynb "$$@" $(ARGS)

lint: $(READY) ## Run ruff and mypy, and check that imports run one way
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy
	$(PY) -c 'from importlinter.cli import lint_imports_command as run; run()' --no-cache --no-logo

lint-js: $(SCRIPTS)/node_modules/ready ## Run ESLint on the website's scripts (needs Node.js)
	cd $(SCRIPTS) && node_modules/.bin/eslint --max-warnings 0

relock: $(READY) ## Overwrite the notebooks' stored outputs with today's
	exec $(PY) tests/relock.py $(ARGS)

class: ## Write the files for a class to build/flexlib-class.zip (needs only Python)
	@$(STEPS); need_version $(PYTHON)
	$(PYTHON) docs/site/class_archive.py build/flexlib-class.zip

site: build/site-tools/ready $(if $(IF_LIVE),$(SCRIPTS)/node_modules/ready) ## Build the website in build/site
	@# The pages are gathered first, so a build/site without them is the reader's own.
	@$(STEPS); [ ! -e build/site ] || [ -d build/site-pages ] || refuse build/site
	rm -rf build/site build/site-pages build/site-cache build/jupyter_execute
	PYTHONPATH=. $(SITE_PY) docs/site/gather.py build/site-pages $(if $(IF_LIVE),--live)
	$(SITE_PY) -m sphinx --quiet --fail-on-warning --conf-dir docs/site \
	  --doctree-dir build/site-cache build/site-pages build/site
ifeq ($(LIVE),no)
	@echo 'Built without Node.js 20 or later, so the page "Try it" has still pictures.'
else
	node $(SCRIPTS)/build.js build/site/_static/try_it
endif
	@echo "Open build/site/index.html in a browser, or use: make serve"

serve: site ## Build the website, and serve it on this computer alone
	exec $(SITE_PY) docs/site/serve.py --bind 127.0.0.1 --directory build/site $(ARGS)

test-browser: $(READY) site ## Check the website and JupyterLab (needs Chromium and Node.js)
ifeq ($(ENV),active)
	$(PY) -m pip --python '' install --target '' --quiet --disable-pip-version-check \
	  -r tests/browser/requirements.txt
else
	@$(STEPS); lock .venv $(PY); pip_install -r tests/browser/requirements.txt
endif
	exec $(PY) -m pytest -q tests/browser/test_*.py $(ARGS)

bench: $(READY) build/peers/ready ## Time the solver beside QuantEcon and Stockpyl
	$(PY) benchmarks/run.py build/peers/bin/python

# The environments. Each recipe runs every time, and ends at `check` if its folder is ready.

.PHONY: .venv/ready build/site-tools/ready build/peers/ready $(SCRIPTS)/node_modules/ready

STEPS = goals='$(MAKECMDGOALS)'; . .make/steps.sh
# $(call create,PYTHON): an empty environment in the folder that was checked.
create = need_python $(1); begin $(1); remove_packages; \
  run $(1) -m venv --clear "$$folder" || explain_venv; mark_as_ours
# $(call prepare,PYTHON): the same, unless the one that is there has only lost packages.
prepare = if is_up_to_date; then begin_repair; else $(call create,$(1)); fi

.venv/ready:
	@$(STEPS); check .venv requirements.txt pyproject.toml; \
	$(call prepare,$(PYTHON)); \
	pip_install -r requirements.txt; \
	pip_install --no-deps --no-build-isolation --editable .; \
	finish

# Apart from .venv, and from the active environment, so that those stay light.
build/site-tools/ready:
	@$(STEPS); check build/site-tools docs/site/requirements.txt; \
	$(call prepare,$(PYTHON)); \
	pip_install -r docs/site/requirements.txt; \
	finish

# Stockpyl asks for its documentation tools too, so the list is complete and installed as it is.
build/peers/ready: $(READY)
	@$(STEPS); check build/peers benchmarks/requirements.txt; \
	$(call prepare,$(PY)); \
	pip_install --no-deps -r benchmarks/requirements.txt; \
	finish

$(SCRIPTS)/node_modules/ready:
	@$(STEPS); check $(SCRIPTS)/node_modules $(SCRIPTS)/package.json $(SCRIPTS)/package-lock.json; \
	($(HAS_NODE)) >/dev/null 2>&1 || fail "This needs Node.js 20 or later, with npm."; \
	begin $(PYTHON); \
	(cd $(SCRIPTS) && npm ci --no-audit --no-fund) || \
	  fail "To build the website without these packages, use: make site LIVE=no"; \
	mark_as_ours; \
	finish
