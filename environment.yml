# conda env create -f environment.yml && conda activate flexlib && make figures ENV=active
name: flexlib
channels:
  - conda-forge
dependencies:
  - python=3.13  # one version, as Binder takes no range; flexlib needs 3.11 or later
  - defusedxml>=0.7
  - immutabledict>=4.2
  - ipykernel>=6.17.1
  - ipython>=7.23.1
  - jupyter_client>=7.4.4
  - matplotlib>=3.10
  - nbformat>=5.2
  - numpy>=2.0
  - openpyxl>=3.1.5
  - pandas>=2.2.2
  - papermill>=2.6
  - scipy>=1.15
  - tqdm>=4.66
  - traitlets>=5.4
  - ipywidgets>=8.1
  - jupyterlab>=4.2
  - sympy>=1.13
  - editables
  - hatchling
  - hypothesis
  - import-linter
  - mypy
  - nbval
  - pytest
  - pytest-xdist>=3.8
  - ruff
  - pip
  - pip:
      - -e .
