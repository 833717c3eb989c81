package sql

import (
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Quote returns a name as SQL that can only be a name. SQLite reads an unknown
// name in double quotes as a string, but never one in backticks.
func Quote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

// ParseName reads a table's name as SQL writes it, perhaps quoted and after its
// database's. The database is "" if there is none.
func ParseName(text string) (database, name string, err error) {
	p := newParser("the name", text)
	name = p.name("a name")
	if p.accept(".") {
		database = name
		name = p.name("a name")
	}
	p.expectEnd("a dot")
	return database, name, p.err
}

// ModuleOf returns the module that a CREATE VIRTUAL TABLE statement uses, or "".
func ModuleOf(statement string) string {
	// Arguments may hold anything, so try only the text before each parenthesis.
	for end := range len(statement) + 1 {
		if end < len(statement) && statement[end] != '(' {
			continue
		}
		tokens, err := token.Split("", statement[:end])
		if err != nil { // the parenthesis is inside quotes
			continue
		}
		if len(tokens) > 3 && tokens[len(tokens)-3].Is("USING") {
			return strings.ToLower(tokens[len(tokens)-2].Value())
		}
		break
	}
	return ""
}
