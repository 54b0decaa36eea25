# The quick part of `make lint`, before each commit. The hooks fetch nothing: they run the tools that `make lint` has
# installed. Switch them on with `.venv/bin/pre-commit install`.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: .venv/bin/ruff check --fix --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: ruff-format
        name: ruff format
        entry: .venv/bin/ruff format --force-exclude
        language: system
        types: [python]
        require_serial: true
      - id: eslint
        name: ESLint
        entry: node_modules/.bin/eslint --max-warnings 0
        language: system
        files: ^geolims/(.+/)?static/.+\.js$
        require_serial: true
      - id: translations
        name: translations
        entry: .venv/bin/python tools/messages.py check
        language: system
        files: ^(geolims|plugins|templates)/.+\.(py|html|txt|po)$
        pass_filenames: false
