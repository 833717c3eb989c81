// Package words puts causes and bounds into sentences, for SQL, for pictures and for the page.
//
// It promises that every number in a sentence comes from the data that it is given, and that it
// diagnoses nothing itself. It assumes that the data is about the writer's own rules.
package words

import (
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Writer writes the sentences about one oracle.
type Writer struct {
	columns []string
	rules   []*rule.Written
}

// New returns the writer for some scoring columns and an oracle's rules.
func New(columns []string, rules []*rule.Written) Writer {
	return Writer{columns: columns, rules: rules}
}

// label returns the name of a group or list, in quotes if it would not show without them.
func label(g *rows.Group) string {
	if g.Name == "" || strings.TrimSpace(g.Name) != g.Name {
		return "'" + g.Name + "'"
	}
	return g.Name
}

// namesGroup reports whether a rule's name has its group in it, as count(sex = 'F') does.
func namesGroup(name string, g *rows.Group) bool {
	unspaced := strings.NewReplacer(" ", "", "\t", "", "\n", "", "\r", "").Replace
	name, group := unspaced(name), unspaced(g.Name)
	isArgument := strings.Contains(name, "("+group+")") || strings.Contains(name, "("+group+",")
	return group != "" && (name == group || isArgument)
}

func plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// counted writes a number and its noun.
func counted(n int, one, several string) string {
	return strconv.Itoa(n) + " " + plural(n, one, several)
}

// decimal writes a number with up to so many significant digits.
func decimal(x float64, digits int) string { return strconv.FormatFloat(x+0, 'g', digits, 64) }
