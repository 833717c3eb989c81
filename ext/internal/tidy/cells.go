package tidy

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// A column with more different texts than this, or a longer one, holds no marks for a missing
// value but something else, which na would throw away.
const (
	maxOfferedTexts = 16
	maxOfferedBytes = 200
)

// tally counts the cells of one column that have the same fault.
type tally struct {
	count      int
	key, value value.Value // of the first
}

func (c *tally) add(key, v value.Value) {
	c.count++
	if c.count == 1 {
		c.key = key.Keep()
		c.value = v.Keep()
	}
}

// more says how many cells there are, if there are several.
func (c *tally) more() string {
	if c.count < 2 {
		return ""
	}
	return fmt.Sprintf(" (%d such cells)", c.count)
}

// findings sorts the cells of one column by how one style reads them.
type findings struct {
	numbers  int
	blank    tally
	gained   tally // that it reads, and the definition's style does not
	foreign  tally // that only another style reads
	text     tally // that no style reads
	blob     tally
	infinite tally
	// texts are the different ones of text. With unlisted, na cannot take them all.
	texts    []string
	unlisted bool
	notUTF8  bool
}

func (f *findings) list(text string) {
	if f.unlisted || slices.Contains(f.texts, text) {
		return
	}
	f.texts = append(f.texts, strings.Clone(text))
	f.unlisted = len(f.texts) > maxOfferedTexts || len(text) > maxOfferedBytes || value.ValidUTF8(text) != text
}

// trial is how one style reads all the scoring columns.
type trial struct {
	*table.Cells
	columns []findings
	// incomplete counts the rows that have a blank, or a text that na would make one.
	incomplete int
}

func (tr *trial) unread() (cells int) {
	for _, c := range tr.columns {
		cells += c.foreign.count + c.text.count
	}
	return cells
}

// survey tries each style on all the scoring cells.
type survey struct {
	table  *table.Table
	trials [sql.NumbersComma + 1]trial
	rows   int
	// ambiguous are the cells that point and comma read as different numbers.
	ambiguous tally
}

// RefuseCells returns one error for all that is wrong in the scoring columns, with the
// options that would read them. It returns nil if nothing is.
func RefuseCells(t *table.Table) (err error) {
	s := &survey{table: t}
	for i := range s.trials {
		s.trials[i].columns = make([]findings, len(t.Scoring))
		if s.trials[i].Cells, err = t.CellsIn(sql.Numbers(i)); err != nil {
			return err
		}
	}
	q := table.Query{Select: append(table.QuoteAll(t.Scoring), t.KeySQL()), InKeyOrder: true}
	if err := t.WithSkipped().Each(q, s.addRow); err != nil {
		return err
	}
	return s.refusal()
}

// addRow takes a row's scoring cells, and then its key.
func (s *survey) addRow(row []value.Value) error {
	key := row[len(row)-1]
	var incomplete [len(s.trials)]bool
	for j, v := range row[:len(row)-1] {
		c := cell{key: key, value: v, isBlank: s.table.Cells.IsBlank(v)}
		for i := range s.trials {
			c.read[i] = s.trials[i].Style.Read(v)
		}
		point, isPoint := number.Of(c.read[sql.NumbersPoint])
		comma, isComma := number.Of(c.read[sql.NumbersComma])
		if isPoint && isComma && point != comma {
			s.ambiguous.add(key, v)
		}
		c.isNumber = c.read[s.table.Cells.Numbers].Type != value.Null
		c.fitsSomeStyle = isPoint || isComma
		for i := range s.trials {
			incomplete[i] = s.trials[i].add(j, &c) || incomplete[i]
		}
	}
	for i := range s.trials {
		if incomplete[i] {
			s.trials[i].incomplete++
		}
	}
	s.rows++
	return nil
}

// cell is a scoring cell, with the number that each style reads it as.
type cell struct {
	key, value value.Value
	read       [sql.NumbersComma + 1]value.Value
	// isBlank and isNumber say how the definition's own style reads it.
	isBlank, isNumber bool
	fitsSomeStyle     bool
}

// add sorts a cell of the j-th column, and reports whether it is blank, or a text that na would make so.
func (tr *trial) add(j int, c *cell) (incomplete bool) {
	found := &tr.columns[j]
	v := c.value
	switch {
	case tr.IsBlank(v) && c.isBlank:
		found.blank.add(c.key, v)
		return true
	case tr.IsBlank(v):
		found.gained.add(c.key, v)
		return true
	case c.read[tr.Numbers].Type != value.Null:
		found.numbers++
		if !c.isNumber {
			found.gained.add(c.key, v)
		}
	case c.fitsSomeStyle:
		found.foreign.add(c.key, v)
	case v.Type == value.Blob:
		found.blob.add(c.key, v)
	case v.Type == value.Float || number.IsPlain(tr.Style.Rewrite(v.Bytes)):
		found.infinite.add(c.key, v)
	default:
		found.text.add(c.key, v)
		found.list(tr.Trim(v.Bytes))
		found.notUTF8 = found.notUTF8 || !utf8.ValidString(v.Bytes)
		return true
	}
	return false
}

// best returns the style that leaves fewest cells unread: the definition's, if that is one.
func (s *survey) best() *trial {
	best := &s.trials[s.table.Cells.Numbers]
	for i := range s.trials {
		if s.trials[i].unread() < best.unread() {
			best = &s.trials[i]
		}
	}
	return best
}
