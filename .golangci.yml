version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, forbidigo, misspell, nilerr, unconvert, unparam, wastedassign]
  settings:
    # The layers of docs/architecture.md and docs/extension.md. Each rule denies the next one up, to all beneath it.
    depguard:
      rules:
        engine:
          files: ["**/engine/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/sql, desc: the engine knows nothing of SQL}
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext, desc: the engine knows nothing of SQLite}
            - {pkg: unsafe, desc: only ext/internal/sqlite may use it}
        forecast:
          files: ["**/engine/internal/**", "!**/engine/internal/forecast/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/forecast, desc: imports point down the layers}
        search:
          files: ["**/engine/internal/guess/**", "**/engine/internal/store/**", "**/engine/internal/proof/**", "**/engine/internal/rule/**", "**/engine/internal/rows/**", "**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/search, desc: imports point down the layers}
        guess:
          files: ["**/engine/internal/store/**", "**/engine/internal/proof/**", "**/engine/internal/rule/**", "**/engine/internal/rows/**", "**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/guess, desc: imports point down the layers}
        store:
          files: ["**/engine/internal/proof/**", "**/engine/internal/rule/**", "**/engine/internal/rows/**", "**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/store, desc: imports point down the layers}
        proof:
          files: ["**/engine/internal/rule/**", "**/engine/internal/rows/**", "**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/proof, desc: imports point down the layers}
        rule:
          files: ["**/engine/internal/rows/**", "**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/rule, desc: imports point down the layers}
        rows:
          files: ["**/engine/internal/geom/**", "**/engine/internal/kernel/**", "**/engine/internal/work/**"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/rows, desc: imports point down the layers}
        ext-fair:
          files: ["**/ext/internal/report/**", "**/ext/internal/confirm/**", "**/ext/internal/reason/**", "**/ext/internal/index/**", "**/ext/internal/source/**", "**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/fair, desc: imports point down the layers}
        ext-report:
          files: ["**/ext/internal/confirm/**", "**/ext/internal/reason/**", "**/ext/internal/index/**", "**/ext/internal/source/**", "**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/report, desc: imports point down the layers}
        ext-confirm:
          files: ["**/ext/internal/reason/**", "**/ext/internal/index/**", "**/ext/internal/source/**", "**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/confirm, desc: imports point down the layers}
        ext-reason:
          files: ["**/ext/internal/index/**", "**/ext/internal/source/**", "**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/reason, desc: imports point down the layers}
        ext-index:
          files: ["**/ext/internal/source/**", "**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/index, desc: imports point down the layers}
        ext-source:
          files: ["**/ext/internal/tidy/**", "**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/source, desc: imports point down the layers}
        ext-tidy:
          files: ["**/ext/internal/table/**", "**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/tidy, desc: imports point down the layers}
        ext-table:
          files: ["**/ext/internal/catalog/**", "**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/table, desc: imports point down the layers}
        ext-catalog:
          files: ["**/ext/internal/number/**", "**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/catalog, desc: imports point down the layers}
        ext-number:
          files: ["**/ext/internal/sqlite/**", "**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/number, desc: imports point down the layers}
        ext-sqlite:
          files: ["**/ext/internal/plot/**", "!$test"]
          deny:
            - {pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite, desc: imports point down the layers}
        chance:
          files: ["**/engine/internal/proof/**", "**/engine/internal/rule/**", "**/engine/internal/rows/**", "**/engine/internal/geom/**", "!$test"]
          deny:
            - {pkg: math/rand, desc: no proof rests on random numbers}
            - {pkg: crypto/rand, desc: no proof rests on random numbers}
    forbidigo:
      forbid:
        - {pattern: '^proof\.Stored(Verdict|Witness)$', msg: only the store may read a proof back}
    errcheck:
      exclude-functions: ["(*database/sql.Rows).Close", "(*database/sql.Stmt).Close", "(*database/sql.Conn).Close", "(*debug/elf.File).Close", "(*debug/macho.File).Close"]
  exclusions:
    rules:
      - {path: engine/internal/store/, linters: [forbidigo]}
formatters:
  enable: [gofmt]
