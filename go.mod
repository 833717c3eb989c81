module github.com/sqlite-fair/sqlite-fair

go 1.26.0

require (
	golang.org/x/sys v0.50.0
	gonum.org/v1/gonum v0.17.0
)

require github.com/mattn/go-sqlite3 v1.14.53

require golang.org/x/text v0.44.0
