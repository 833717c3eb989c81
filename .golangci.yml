version: "2"
linters:
  default: standard
  enable: [depguard, errorlint, exhaustive, forbidigo, lll, misspell, nilerr, unconvert, unparam, wastedassign]
  settings:
    lll: {line-length: 120, tab-width: 4}
    # A switch on a kind must name every kind. A default does not count, as it would hide a new one.
    exhaustive: {default-signifies-exhaustive: false}
    depguard:
      rules:
        engine-knows-no-sql:
          files: ["**/engine/**"]
          deny:
            - pkg: github.com/sqlite-fair/sqlite-fair/sql
            - pkg: github.com/sqlite-fair/sqlite-fair/ext
            - pkg: unsafe
        only-for-tests:
          files: ["!$test"]
          deny:
            - pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/brute
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/sqlitetest
        proofs-use-no-chance:
          files: ["**/engine/internal/{proof,rule,rows,geom}/**", "!$test"]
          deny: [pkg: math/rand, pkg: crypto/rand]

        # The layers of docs/architecture.md, from the top. Each is denied to the packages beneath it.
        below-forecast:
          files: ["**/engine/internal/{search,guess,store,proof,words,level,cause,rule,rows,geom,kernel,work}/**"]
          deny:
            - pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/forecast
            - pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/impact
        below-search:
          files: ["**/engine/internal/{guess,store,proof,words,level,cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/search]
        below-guess:
          files: ["**/engine/internal/{store,proof,words,level,cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/guess]
        below-store:
          files: ["**/engine/internal/{proof,words,level,cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/store]
        below-proof:
          files: ["**/engine/internal/{words,level,cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/proof]
        below-words:
          files: ["**/engine/internal/{level,cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/words]
        below-level:
          files: ["**/engine/internal/{cause,rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/level]
        below-cause:
          files: ["**/engine/internal/{rule,rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/cause]
        below-rule:
          files: ["**/engine/internal/{rows,geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/rule]
        below-rows:
          files: ["**/engine/internal/{geom,kernel,work}/**"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/engine/internal/rows]

        # The layers of docs/extension.md, likewise.
        below-report:
          files: ["**/ext/internal/{index,source,vet,tidy,table,catalog,sqlite,label,number,value}/**", "!$test"]
          deny:
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/fair
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/report
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/confirm
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/plot
        below-index:
          files: ["**/ext/internal/{source,vet,tidy,table,catalog,sqlite}/**", "!$test"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/index]
        below-source:
          files: ["**/ext/internal/{vet,tidy,table,catalog,sqlite}/**", "!$test"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/source]
        below-vet-and-tidy:
          files: ["**/ext/internal/{table,catalog,sqlite}/**", "!$test"]
          deny:
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/vet
            - pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/tidy
        below-table:
          files: ["**/ext/internal/{catalog,sqlite}/**", "!$test"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/table]
        # `make lint` also compiles these without cgo, which rules out every package that imports sqlite.
        no-database:
          files: ["**/ext/internal/{report,confirm,plot,memory,label,number,value}/**", "!$test"]
          deny: [pkg: github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite]
    forbidigo:
      forbid:
        - {pattern: '^proof\.Stored(Verdict|Witness)$', msg: only the store may read a proof back}
    errcheck:
      exclude-functions:
        - (*database/sql.Conn).Close
        - (*database/sql.Rows).Close
        - (*database/sql.Stmt).Close
        - (*debug/elf.File).Close
        - (*debug/macho.File).Close
  exclusions:
    rules:
      - {path: engine/internal/store/, linters: [forbidigo]}
formatters:
  enable: [gofmt]
