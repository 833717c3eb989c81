version: "2"
linters:
  default: standard
  enable: [errorlint, misspell, nilerr, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      exclude-functions: ["(*database/sql.Rows).Close", "(*database/sql.Stmt).Close", "(*database/sql.Conn).Close", "(*debug/elf.File).Close", "(*debug/macho.File).Close"]
formatters:
  enable: [gofmt]
