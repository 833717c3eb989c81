package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
)

// EncodingCure is the cure for a file that was not UTF-8.
const EncodingCure = "if it was imported, save the file as UTF-8 first"

var bareReturn = regexp.MustCompile(`\r[^\n]`)

// ImportCure returns the cure if the columns' names show a file that was not read as lines of UTF-8, or else "".
func (t *Table) ImportCure() string {
	switch {
	case slices.ContainsFunc(t.Columns, func(name string) bool { return !utf8.ValidString(name) }):
		return EncodingCure
	case slices.ContainsFunc(t.Columns, bareReturn.MatchString):
		return "if it was imported, its lines end in a carriage return alone, so save it with ordinary line ends first"
	}
	return ""
}

// describeMissing is [Table.DescribeColumns] for a column that the definition names and the table
// lacks. It also looks for a header that an import took for a row, or did not split.
func (t *Table) describeMissing(name string) string {
	description := t.DescribeColumns()
	if t.ImportCure() != "" {
		return description
	}
	var causes []string
	lines, separator := t.findHeader(name)
	if lines > 0 {
		causes = append(causes, fmt.Sprintf("that looks like a title line above the real header, "+
			"so drop the table and import it again with .import --skip %d", lines))
	}
	if separator != "" {
		causes = append(causes, "if it was imported, set the file's own separator first: "+
			".mode csv, then .separator "+separator+", then .import without --csv")
	}
	if causes == nil {
		return description
	}
	return strings.TrimSuffix(description, spacesCure) + ": " + strings.Join(causes, "; ")
}

// separators are those of text files, each with the way to give it to the shell's .separator.
var separators = []struct{ text, argument string }{
	{text: ";", argument: ";"},
	{text: "\t", argument: `"\t"`},
	{text: "|", argument: "|"},
	{text: ",", argument: ","},
}

// maxTitleLines is how far down a header is looked for.
const maxTitleLines = 20

// firstLines returns the columns' names, and then the text of the first rows.
func (t *Table) firstLines() [][]string {
	lines := [][]string{t.Columns}
	if t.View {
		return lines
	}
	// Rows that cannot be read only cost the hint.
	rows, _ := t.conn.Query(fmt.Sprint("SELECT * FROM ", t.SQL(), " NOT INDEXED LIMIT ", maxTitleLines))
	for _, row := range rows {
		var cells []string
		for _, v := range row {
			cells = append(cells, v.Bytes)
		}
		lines = append(lines, cells)
	}
	return lines
}

// findHeader returns how many lines seem to have stood above the real header, which has a
// name, and the separator at which that was not split, if any.
func (t *Table) findHeader(name string) (lines int, separator string) {
	top := t.firstLines()
	isName := func(cell string) bool { return strings.EqualFold(strings.Trim(cell, number.Spaces+"\ufeff\""), name) }
	for line, cells := range top {
		if slices.ContainsFunc(cells, isName) {
			return line, ""
		}
		for _, s := range separators {
			if slices.ContainsFunc(strings.Split(cells[0], s.text), isName) && (line > 0 || len(cells) == 1) {
				return line, s.argument
			}
		}
	}
	// An import keeps only as many cells as the first line has, so the name may be lost.
	for _, s := range separators {
		if len(t.Columns) == 1 && strings.Contains(t.Columns[0], s.text) {
			return 0, s.argument
		}
	}
	if !t.namesLookLikeTitle() {
		return 0, ""
	}
	return countTitleLines(top[:min(len(top), maxTitleLines/2)]), ""
}

// countTitleLines returns how many lines a title takes. A blank line parts it from the header,
// and notes on an export follow each other.
func countTitleLines(top [][]string) int {
	count := 1
	for line, cells := range top {
		isBlank := strings.Trim(strings.Join(cells, ""), number.Spaces) == ""
		isNote := strings.HasPrefix(cells[0], "# ") || strings.Contains(cells[0], ": ")
		if isBlank || isNote && line == count {
			count = line + 1
		}
	}
	return count
}

// placeholder matches the names that importers give to the columns of an empty header cell.
var placeholder = regexp.MustCompile(`^(\??(_\d+)?|Unnamed: \d+|field\d+)$`)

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
