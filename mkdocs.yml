# tox -e docs
site_name: gb
hooks: [docs/site.py]
exclude_docs: site.py
strict: true
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
theme: readthedocs
nav:
  - README.md
  - docs/tutorial.md
  - How-tos:
      - docs/testing.md
      - docs/matrix.md
      - docs/your-code.md
      - docs/recipes.md
      - CONTRIBUTING.md
  - Mathematics:
      - docs/statements.md
      - docs/errata.md
      - docs/proof.md
      - docs/limit-lp.md
      - docs/moves.md
      - docs/results.md
  - Reference:
      - docs/api.md
      - docs/commands.md
      - docs/reports.md
      - docs/formats.md
      - docs/certificates.md
      - docs/stored-files.md
      - docs/architecture.md
      - benchmarks/README.md
      - CHANGELOG.md
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            docstring_style: numpy
            docstring_options: {warnings: false}
            docstring_section_style: list
            heading_level: 3
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            filters: ["!^_", "!^(accepts|comparisons)$"]
