site_name: edgewave
site_dir: build/site
use_directory_urls: false  # so that the pages open from a folder, with no server
strict: true
exclude_docs: |
  *.py
  __pycache__/
nav:
  - index.md
  - first-steps.md
  - Four jobs: [noise-barrier.md, radio-path.md, coated-plate.md, lecture.md]
  - The dashboard: [page.md, lessons.md, deployment.md]
  - Describing a problem: [cases.md, materials.md, drawings.md, limits.md]
  - Scripts: [python.md, command-line.md, sweeps.md, spectra.md, reference.md]
  - Measured data: [measurements.md, lab.md]
  - How a curve is computed: [methods.md, rays.md, sector.md, plate.md]
  - Errors and speed: [accuracy.md, performance.md]
  - Changing edgewave: [architecture.md, development.md]
validation: { omitted_files: warn }
hooks: [docs/hooks.py]
theme:
  name: readthedocs
  highlightjs: false  # it would come from another host
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [solvers]
          options:
            show_source: false
            show_root_heading: true
            show_root_full_path: false
            heading_level: 3
            filters: ["!^_"]
            docstring_options: { warn_unknown_params: false, warn_missing_types: false }
