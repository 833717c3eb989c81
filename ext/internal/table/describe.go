package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

const spacesCure = ": write the spaces too, in double quotes, or rename the column"

// DescribeColumns lists the columns, and names the likely cause where an import has mangled them.
func (t *Table) DescribeColumns() string {
	if damage := t.ImportDamage(); damage != "" {
		return fmt.Sprintf("%s has the columns %.200s: %s", t.Name, strings.ToValidUTF8(strings.ReplaceAll(catalog.List(t.Columns), "\r", `\r`), "?"), damage)
	}
	names, cause := slices.Clone(t.Columns), ""
	for i, name := range names {
		if strings.Trim(name, number.Spaces) != name {
			names[i], cause = `"`+name+`"`, spacesCure
		}
	}
	return fmt.Sprintf("%s has the columns %s%s", t.Name, strings.ToValidUTF8(catalog.List(names), "?"), cause)
}

// ImportDamage returns the cure if the columns' names show a file that was not read as lines of text, or else "".
func (t *Table) ImportDamage() string {
	switch {
	case !utf8.ValidString(t.Columns[0]):
		return "if it was imported, save the file as UTF-8 first"
	case slices.ContainsFunc(t.Columns, bareReturn.MatchString):
		return `if it was imported, its lines end in a carriage return alone, so save it with ordinary line ends first`
	}
	return ""
}

var bareReturn = regexp.MustCompile(`\r[^\n]`)

// describeMissing is DescribeColumns for a column that the definition names and the table
// lacks. It also looks for a header that an import took for a row, or did not split.
func (t *Table) describeMissing(name string) string {
	description := t.DescribeColumns()
	if t.ImportDamage() != "" {
		return description
	}
	var causes []string
	lines, separator := t.findHeader(name)
	if lines > 0 {
		causes = append(causes, fmt.Sprintf("that looks like a title line above the real header, so drop the table and import it again with .import --skip %d", lines))
	}
	if separator != "" {
		causes = append(causes, "if it was imported, set the file's own separator first: .mode csv, then .separator "+separator+", then .import without --csv")
	}
	if causes == nil {
		return description
	}
	return strings.TrimSuffix(description, spacesCure) + ": " + strings.Join(causes, "; ")
}

// separators are those of text files, each as the shell's .separator takes it.
var separators = [][2]string{{";", ";"}, {"\t", `"\t"`}, {"|", "|"}, {",", ","}}

// placeholder matches the names that importers give to the columns of an empty header cell.
var placeholder = regexp.MustCompile(`^(\??(_\d+)?|Unnamed: \d+|field\d+)$`)

// maxTitleLines is how far down a header is looked for.
const maxTitleLines = 20

// findHeader returns how many lines seem to have stood above the real header, which has a
// name, and the separator at which that was not split, if any.
func (t *Table) findHeader(name string) (lines int, separator string) {
	top := [][]string{t.Columns}
	if !t.View {
		// Rows that cannot be read only cost the hint.
		rows, _ := t.Conn.Query(fmt.Sprint("SELECT * FROM ", t.SQL(), " NOT INDEXED LIMIT ", maxTitleLines))
		for _, row := range rows {
			var cells []string
			for _, v := range row {
				cells = append(cells, v.Bytes)
			}
			top = append(top, cells)
		}
	}
	isName := func(cell string) bool { return strings.EqualFold(strings.Trim(cell, number.Spaces+"\ufeff\""), name) }
	for line, cells := range top {
		if slices.ContainsFunc(cells, isName) {
			return line, ""
		}
		for _, s := range separators {
			if slices.ContainsFunc(strings.Split(cells[0], s[0]), isName) && (line > 0 || len(cells) == 1) {
				return line, s[1]
			}
		}
	}
	// An import keeps only as many cells as the first line has, so the name may be lost.
	for _, s := range separators {
		if len(t.Columns) == 1 && strings.Contains(t.Columns[0], s[0]) {
			return 0, s[1]
		}
	}
	if !t.namesLookLikeTitle() {
		return 0, ""
	}
	lines = 1
	for line, cells := range top[:min(len(top), maxTitleLines/2)] {
		// A blank line parts a title from the header, and notes on an export follow each other.
		if strings.Trim(strings.Join(cells, ""), number.Spaces) == "" || line == lines && (strings.HasPrefix(cells[0], "# ") || strings.Contains(cells[0], ": ")) {
			lines = line + 1
		}
	}
	return lines, ""
}

// namesLookLikeTitle reports whether the columns' names are one phrase, perhaps with a comma in it.
func (t *Table) namesLookLikeTitle() bool {
	named := slices.DeleteFunc(slices.Clone(t.Columns), placeholder.MatchString)
	switch len(named) {
	case 0:
		return true
	case 1:
		return !t.View && (len(t.Columns) > 2 || len(t.definition.Scoring) > 1 || strings.Contains(named[0], " "))
	}
	return len(named) == 2 && strings.Contains(named[0], " ") && strings.HasPrefix(named[1], " ")
}

// DescribeCell describes a cell for a message.
func (t *Table) DescribeCell(column string, key, value sqlite.Value) string {
	return fmt.Sprintf("column %s, in the row with %s %v, holds %v", column, t.Key, key, value)
}

// WhereWithout returns the option where that also leaves out the row with a key.
func (t *Table) WhereWithout(key sqlite.Value) string {
	condition := QuoteIfNeeded(t.Key) + " <> " + Literal(key)
	if t.where != nil {
		condition = "(" + t.where.Group[0].Text + ") AND " + condition
	}
	return "where=(" + condition + ")"
}

var bareName = regexp.MustCompile(`^[\pL_][\pL\d_]*$`)

// QuoteIfNeeded returns a name for SQL that a message suggests, in quotes unless it is one word.
func QuoteIfNeeded(name string) string {
	if bareName.MatchString(name) {
		return name
	}
	return `"` + strings.ReplaceAll(name, `"`, `""`) + `"`
}

// Literal returns a value as SQL, however long it is.
func Literal(v sqlite.Value) string {
	switch v.Type {
	case sqlite.Text:
		return "'" + strings.ReplaceAll(v.Bytes, "'", "''") + "'"
	case sqlite.Blob:
		return fmt.Sprintf("x'%x'", v.Bytes)
	}
	return v.String()
}
