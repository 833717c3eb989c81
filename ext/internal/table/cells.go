package table

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// typesetSpaces are the no-break, figure, thin and narrow spaces that spreadsheets write.
const typesetSpaces = "\u00a0\u2007\u2009\u202f"

// Cells is how scoring columns write their numbers and their blanks. It says which cells are
// blank both in Go and in SQL, and the two agree on every value but a blob.
type Cells struct {
	Numbers sql.Numbers
	Style   number.Style

	spaces string   // that may surround a cell
	texts  []string // that are blank, once trimmed
	// codes are the texts that spell a number, which is blank too where it is stored as one.
	codes    []sqlite.Value
	codesSQL []string
}

// CellsIn returns how the scoring columns would be read in a style of numbers, with the definition's na.
func (t *Table) CellsIn(numbers sql.Numbers) (*Cells, error) {
	c := &Cells{Numbers: numbers, spaces: number.Spaces, texts: []string{""}}
	c.Style, _ = number.StyleNamed(numbers.String())
	if c.Style != number.Plain {
		c.spaces += typesetSpaces
	}
	caster := sqlite.Caster{Conn: t.conn}
	defer caster.Close()
	for _, text := range t.definition.NA {
		text = c.Trim(text)
		if slices.Contains(c.texts, text) {
			continue
		}
		c.texts = append(c.texts, text)
		if plain := c.Style.Rewrite(text); number.IsPlain(plain) {
			text = plain
		} else if !number.IsPlain(text) {
			continue
		}
		code, err := caster.Numeric(text)
		if err != nil {
			return nil, err
		}
		c.codes = append(c.codes, code)
		c.codesSQL = append(c.codesSQL, text)
	}
	return c, nil
}

// Trim returns a cell's text without the spaces around it.
func (c *Cells) Trim(text string) string { return strings.Trim(text, c.spaces) }

// HasNA reports whether anything but NULL and spaces is blank.
func (c *Cells) HasNA() bool { return len(c.texts) > 1 }

// HasCodes reports whether some stored numbers are blank.
func (c *Cells) HasCodes() bool { return c.codes != nil }

// IsBlank reports whether a cell holds no value.
func (c *Cells) IsBlank(v sqlite.Value) bool {
	switch v.Type {
	case sqlite.Text:
		return slices.Contains(c.texts, c.Trim(v.Bytes))
	case sqlite.Integer, sqlite.Float:
		return slices.ContainsFunc(c.codes, v.Equals)
	case sqlite.Null:
		return true
	case sqlite.Blob, sqlite.Absent:
	}
	return false
}

// NotBlankSQL returns the condition that a column's cell holds a value.
func (c *Cells) NotBlankSQL(column string) string {
	trimmed := "trim(" + column + ", " + number.CharsSQL(c.spaces) + ")"
	if !c.HasNA() {
		return trimmed + " <> ''"
	}
	if c.HasCodes() {
		trimmed = "CASE typeof(" + column + ") WHEN 'text' THEN " + trimmed + " ELSE " + column + " END"
	}
	var blanks []string
	for _, text := range c.texts {
		blanks = append(blanks, sqlite.TextValue(text).Literal())
	}
	return trimmed + " NOT IN (" + strings.Join(append(blanks, c.codesSQL...), ", ") + ")"
}
