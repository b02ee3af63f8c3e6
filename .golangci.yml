version: "2"
linters:
  default: standard
  enable: [errorlint, gocritic, lll, misspell, nilerr, nolintlint, predeclared, revive, unconvert, unparam, wastedassign]
  settings:
    lll:
      line-length: 120
      tab-width: 4
    misspell:
      locale: UK
      mode: restricted
      ignore-rules: [analyze, center, color, linearize, linearized, linearizes]
  exclusions:
    presets: [std-error-handling]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
