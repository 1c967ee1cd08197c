version: "2"
linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - errname
    - errorlint
    - exhaustive
    - gochecksumtype
    - gocritic
    - intrange
    - misspell
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - unconvert
    - unparam
    - usetesting
    - wastedassign
  settings:
    errcheck:
      # A failed write to standard output is caught once, when main flushes it.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    # A switch over kinds or node types names each one, so that adding one finds
    # every place that must learn of it. A default clause is no excuse.
    exhaustive:
      # Tokens, options and the rows of tables are no nodes.
      only-types: ['/lang\.(Kind|GateKind|Op)$', '/compiler/(circuit|span)\.']
      default-signifies-exhaustive: false
    gochecksumtype:
      default-signifies-exhaustive: false
    nolintlint:
      require-explanation: true
      require-specific: true
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
