site_name: edgewave
site_dir: build/site
use_directory_urls: false  # so that the pages open from a folder, with no server
strict: true
exclude_docs: hooks.py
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
