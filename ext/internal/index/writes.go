package index

import (
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// This file tells whether the running statements, with their triggers, can change what a source
// reads. SQLite's programs list the tables that each opens, and the text of an UPDATE names the
// columns that it sets. Whatever is not understood counts as a change, which only costs time.

// effects is what the running statements can do. It is worked out once for a run, or for a writing step.
type effects struct {
	// spared are the sources that they cannot change.
	spared []*source.Source
	// changesSource says that they may change some source.
	changesSource bool
	// callsApplication says that they call a function which could run statements of its own.
	callsApplication bool
}

// spare reports whether the running statements leave a source as it was. With rowsWritten,
// some statement has changed rows since then, without a return to the host.
func (e *effects) spare(conn *sqlite.Conn, src *source.Source, rowsWritten bool) (bool, error) {
	if !e.changesSource && !slices.Contains(e.spared, src) {
		if err := e.examine(conn, src); sqlite.IsBadSQL(err) {
			e.changesSource = true
		} else if err != nil {
			return false, err
		}
	}
	return !e.changesSource && (!rowsWritten || !e.callsApplication && !src.Volatile), nil
}

func (e *effects) examine(conn *sqlite.Conn, src *source.Source) error {
	running, err := conn.Running()
	if err != nil {
		return err
	}
	s, err := newSchema(conn)
	if err != nil {
		return err
	}
	read := treesRead(src.Program())
	for _, statement := range running {
		if statement.Program == nil || s.mayChange(statement, read) {
			e.changesSource = true
			return nil
		}
		e.callsApplication = e.callsApplication || s.callsApplication(statement.Program)
	}
	const most = 8 // a source is bound anew at each read
	e.spared = append(e.spared[max(0, len(e.spared)+1-most):], src)
	return nil
}

// tree is a table or an index, by the number of its database and its root page.
type tree struct{ database, root int }

// treesRead returns the trees that a program opens, each with the columns that it reads there.
func treesRead(p sqlite.Program) map[tree][]int {
	columns := map[tree][]int{}
	byCursor := map[int][]tree{}
	for _, in := range p {
		if in.Opcode == "OpenRead" || in.Opcode == "ReopenIdx" {
			t := tree{database: in.P3, root: in.P2}
			byCursor[in.P1] = append(byCursor[in.P1], t)
			columns[t] = nil
		}
	}
	for _, in := range p {
		for _, t := range byCursor[in.P1] {
			switch in.Opcode {
			case "Column":
				columns[t] = append(columns[t], in.P2)
			case "IsType": // as in IS NULL
				columns[t] = append(columns[t], in.P3)
			}
		}
	}
	return columns
}

// treesWritten returns the trees that a program may write to.
func treesWritten(p sqlite.Program) (written []tree) {
	for _, in := range p {
		switch in.Opcode {
		case "OpenWrite":
			written = append(written, tree{database: in.P3, root: in.P2})
		case "Clear", "Destroy":
			written = append(written, tree{database: in.P2, root: in.P1})
		}
	}
	return written
}

// schema answers questions about a connection's tables, triggers and functions. Where one of its
// queries fails, or the authorizer hides the answer, it assumes the worst.
type schema struct {
	conn      *sqlite.Conn
	databases map[int]string // by number
}

func newSchema(conn *sqlite.Conn) (schema, error) {
	rows, err := conn.Query("PRAGMA database_list")
	s := schema{conn: conn, databases: map[int]string{}}
	for _, row := range rows {
		s.databases[int(row[0].Int)] = row[1].Bytes
	}
	return s, err
}

// mayChange reports whether a statement or its triggers may change some columns of some trees.
func (s schema) mayChange(statement sqlite.RunningStatement, read map[tree][]int) bool {
	parts := statement.Program.Parts()
	tokens := [][]string{tokensOf(statement.SQL)} // of each part
	for _, part := range parts[1:] {
		tokens = append(tokens, tokensOf(s.triggerText(part)))
	}
	for i, part := range parts {
		for _, written := range treesWritten(part) {
			columns, isRead := read[written]
			if !isRead {
				continue
			}
			// A trigger's statements inherit OR REPLACE from the one that fires it.
			if i > 0 && slices.ContainsFunc(tokens, replacesRows) || !s.onlySetsOthers(tokens[i], written, columns) {
				return true
			}
		}
	}
	return false
}

// triggerText returns the SQL of a trigger's program, or "" for that of a foreign key's action.
func (s schema) triggerText(p sqlite.Program) (text string) {
	name, isTrigger := strings.CutPrefix(p[0].P4, "-- TRIGGER ")
	if !isTrigger {
		return ""
	}
	for _, database := range s.databases { // several may have a trigger of that name
		rows, err := s.conn.Query("SELECT sql FROM "+sql.Quote(database)+".sqlite_master "+
			"WHERE type = 'trigger' AND name = ?1", sqlite.TextValue(name))
		if err != nil {
			return ""
		}
		for _, row := range rows {
			text += row[0].Bytes + ";\n"
		}
	}
	return text
}

// onlySetsOthers reports whether all that some SQL does to a table is to update it in place,
// without setting its primary key or the given columns.
func (s schema) onlySetsOthers(tokens []string, t tree, columns []int) bool {
	table, names := s.columnNames(t, columns)
	if table == "" || len(tokens) == 0 || replacesRows(tokens) {
		return false
	}
	for i, token := range tokens {
		if token == table && insertsOrDeletes(tokens[:i]) || slices.Contains(names, token) && isAssigned(tokens, i) {
			return false
		}
	}
	return true
}

// columnNames returns the name of a tree's table, with those of some of its columns and of its
// keys, all in lower case. It returns "" for an index, and for a table in which setting one column
// can change another, or delete a row.
func (s schema) columnNames(t tree, columns []int) (table string, names []string) {
	database := sql.Quote(s.databases[t.database])
	rows, err := s.conn.Query("SELECT name, sql FROM "+database+".sqlite_master WHERE type = 'table' AND rootpage = ?1",
		sqlite.IntValue(t.root))
	if err != nil || len(rows) != 1 || rows[0][1].Bytes == "" || replacesRows(tokensOf(rows[0][1].Bytes)) {
		return "", nil
	}
	table = rows[0][0].Bytes
	declared, err := s.conn.Query("PRAGMA " + database + ".table_xinfo(" + sql.Quote(table) + ")")
	if err != nil || declared == nil {
		return "", nil
	}
	// Only a table WITHOUT ROWID has these, which are its columns in the order that it stores them.
	stored, err := s.conn.Query("PRAGMA " + database + ".index_xinfo(" + sql.Quote(table) + ")")
	if err != nil {
		return "", nil
	}
	names = []string{"rowid", "oid", "_rowid_"}
	for i, column := range declared {
		const name, placeInKey, generated = 1, 5, 6 // columns of table_xinfo
		if column[generated].Int != 0 {
			return "", nil
		}
		if column[placeInKey].Int > 0 || stored == nil && slices.Contains(columns, i) {
			names = append(names, strings.ToLower(column[name].Bytes))
		}
	}
	for i, column := range stored {
		if slices.Contains(columns, i) {
			names = append(names, strings.ToLower(column[2].Bytes))
		}
	}
	return strings.ToLower(table), names
}

// callsApplication reports whether a program calls a function that is neither SQLite's nor ours, and
// is not deterministic.
func (s schema) callsApplication(p sqlite.Program) bool {
	callees := slices.DeleteFunc(p.Callees(), func(name string) bool { return strings.HasPrefix(name, "fair_") })
	if len(callees) == 0 {
		return false
	}
	functions, err := s.conn.Query("PRAGMA function_list")
	return err != nil || functions == nil || slices.ContainsFunc(functions, func(row []sqlite.Value) bool {
		const name, builtin, flags = 0, 1, 5 // columns of function_list
		return row[builtin].Int == 0 && row[flags].Int&sqlite.Deterministic == 0 &&
			slices.Contains(callees, strings.ToLower(row[name].Bytes))
	})
}

var tokenPattern = sync.OnceValue(func() *regexp.Regexp {
	const comment = `--[^\n]*|/\*.*?(?:\*/|$)`
	const quoted = `(?:'[^']*')+|(?:"[^"]*")+|(?:` + "`[^`]*`" + `)+|\[[^\]]*\]`
	return regexp.MustCompile(`(?s)` + comment + `|` + quoted + `|[\w$\x{80}-\x{10ffff}]+|\S`)
})

// tokensOf splits SQL into words and signs, in lower case and without quotes or comments.
func tokensOf(text string) (tokens []string) {
	for _, token := range tokenPattern().FindAllString(strings.ToLower(text), -1) {
		quote := token[:1]
		switch {
		case strings.HasPrefix(token, "--"), strings.HasPrefix(token, "/*"):
		case len(token) > 1 && strings.Contains("'\"`[", quote):
			tokens = append(tokens, strings.ReplaceAll(token[1:len(token)-1], quote+quote, quote))
		default:
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// replacesRows reports whether SQL resolves a conflict by REPLACE, which deletes rows.
func replacesRows(tokens []string) bool {
	for i := 1; i < len(tokens); i++ {
		switch [2]string(tokens[i-1:]) {
		case [2]string{"or", "replace"}, [2]string{"conflict", "replace"}, [2]string{"replace", "into"}:
			return true
		}
	}
	return false
}

// insertsOrDeletes reports whether the name that follows some tokens is the target of an INSERT or a DELETE.
func insertsOrDeletes(before []string) bool {
	if n := len(before); n >= 2 && before[n-1] == "." {
		before = before[:n-2]
	}
	n := len(before)
	return n >= 1 && before[n-1] == "into" || n >= 2 && before[n-2] == "delete" && before[n-1] == "from"
}

// isAssigned reports whether a name may be set, as in "SET a = 1, b = 2" or "SET (a, b) = (1, 2)".
func isAssigned(tokens []string, at int) bool {
	if at == 0 || !slices.Contains([]string{"set", ",", "("}, tokens[at-1]) {
		return false
	}
	rest := tokens[at+1:]
	if len(rest) > 0 && rest[0] == "=" {
		return tokens[at-1] != "("
	}
	for len(rest) > 2 && rest[0] == "," {
		rest = rest[2:]
	}
	return len(rest) > 1 && rest[0] == ")" && rest[1] == "="
}
