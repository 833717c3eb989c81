package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

const spacesCure = ": write the spaces too, in double quotes, or rename the column"

// DescribeColumns lists the columns, and names the likely cause where an import has mangled them.
func (t *Table) DescribeColumns() string {
	if cure := t.ImportCure(); cure != "" {
		names := value.ValidUTF8(strings.ReplaceAll(catalog.List(t.Columns), "\r", `\r`))
		return fmt.Sprintf("%s has the columns %.200s: %s", t.Name, names, cure)
	}
	names := slices.Clone(t.Columns)
	cure := ""
	for i, name := range names {
		if strings.Trim(name, number.Spaces) != name {
			names[i] = `"` + name + `"`
			cure = spacesCure
		}
	}
	return fmt.Sprintf("%s has the columns %s%s", t.Name, catalog.List(names), cure)
}

// DescribeCell describes a cell for a message.
func (t *Table) DescribeCell(column string, key sqlite.Value, holds any) string {
	return fmt.Sprintf("column %s, in the row with %s %v, holds %v", column, t.Key, key, holds)
}

// WhereWithout returns the option where that also leaves out the row with a key.
func (t *Table) WhereWithout(key sqlite.Value) string {
	condition := QuoteIfNeeded(t.Key) + " <> " + label.SQL(key)
	if t.where != nil {
		condition = "(" + t.where.Group[0].Text + ") AND " + condition
	}
	return "where=(" + condition + ")"
}

var oneWord = regexp.MustCompile(`^[\pL_][\pL\d_]*$`)

// reservedWords are the keywords that cannot name a column in a rule without quotes.
var reservedWords = strings.Fields(`add all alter and as autoincrement between case cast check collate commit
	constraint create current_date current_time current_timestamp default deferrable delete distinct drop each else
	escape except exists foreign from group having in index insert intersect into is isnull join limit not nothing
	notnull null on or order primary raise references returning select set table then to transaction union unique
	update using values when where`)

// QuoteIfNeeded returns a name for SQL that a message suggests, in quotes unless it is one plain word.
func QuoteIfNeeded(name string) string {
	if oneWord.MatchString(name) && !slices.Contains(reservedWords, strings.ToLower(name)) {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}
