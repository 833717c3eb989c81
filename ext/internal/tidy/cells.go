package tidy

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// A column with more different texts than this, or a longer one, holds no marks for a missing
// value but something else, which na would throw away.
const maxOfferedTexts, maxOfferedBytes = 16, 200

// finding is the cells of one column that have the same fault.
type finding struct {
	count      int
	key, value sqlite.Value // of the first
}

func (f *finding) add(key, value sqlite.Value) {
	if f.count++; f.count == 1 {
		f.key, f.value = key.Keep(), value.Keep()
	}
}

// findings is what one style makes of one column.
type findings struct {
	numbers int
	blank   finding
	gained  finding // that it reads, and the definition's style does not
	foreign finding // that only another style reads
	text    finding // that no style reads
	blob    finding
	endless finding
	// texts are the different ones of text. With unlisted, na cannot take them all.
	texts    []string
	unlisted bool
}

func (f *findings) list(text string) {
	if f.unlisted || slices.Contains(f.texts, text) {
		return
	}
	f.texts = append(f.texts, strings.Clone(text))
	f.unlisted = len(f.texts) > maxOfferedTexts || len(text) > maxOfferedBytes || !utf8.ValidString(text) || strings.Contains(text, "\x00")
}

// trial is what one style makes of all the scoring columns.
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
	ambiguous finding
}

// RefuseCells returns one error for all that is wrong in the scoring columns, with the
// options that would read them. It returns nil if nothing is.
func RefuseCells(t *table.Table) (err error) {
	s := &survey{table: t}
	for i := range s.trials {
		s.trials[i].columns = make([]findings, len(t.Scoring))
		if s.trials[i].Cells, err = table.NewCells(t.Conn, sql.Numbers(i), t.Definition().NA); err != nil {
			return err
		}
	}
	query := "SELECT " + strings.Join(table.QuoteAll(t.Scoring), ", ") + ", " + sql.Quote(t.Key) + " FROM " + t.SQL() + " WHERE " + t.Considered() + t.InKeyOrder()
	if _, err := t.EachRow(query, len(t.Scoring)+1, s.addRow); err != nil {
		return err
	}
	return s.refusal()
}

func (s *survey) addRow(b *sqlite.Batch, row int) error {
	key := b.Value(row, len(s.table.Scoring))
	var incomplete [len(s.trials)]bool
	for j := range s.table.Scoring {
		v := b.Value(row, j)
		var read [len(s.trials)]sqlite.Value
		for i := range read {
			read[i] = s.trials[i].Style.Read(v)
		}
		point, isPoint := number.Of(read[sql.NumbersPoint])
		comma, isComma := number.Of(read[sql.NumbersComma])
		if isPoint && isComma && point != comma {
			s.ambiguous.add(key, v)
		}
		for i := range s.trials {
			switch tr, c := &s.trials[i], &s.trials[i].columns[j]; {
			case tr.IsBlank(v):
				if incomplete[i] = true; !s.table.Cells.IsBlank(v) {
					c.gained.add(key, v)
				} else {
					c.blank.add(key, v)
				}
			case read[i].Type != sqlite.Null:
				if c.numbers++; read[s.table.Cells.Numbers].Type == sqlite.Null {
					c.gained.add(key, v)
				}
			case isPoint || isComma:
				c.foreign.add(key, v)
			case v.Type == sqlite.Blob:
				c.blob.add(key, v)
			case v.Type == sqlite.Float || number.IsPlain(tr.Style.Rewrite(v.Bytes)):
				c.endless.add(key, v)
			default:
				incomplete[i] = true
				c.text.add(key, v)
				c.list(tr.Trim(v.Bytes))
			}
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

// diagnosis is a refusal as it is written.
type diagnosis struct {
	*survey
	chosen *trial
	faults []string
	na     []string // beyond the definition's
	// incurable says that no option mends one of the faults.
	incurable bool
}

func (s *survey) refusal() error {
	d := &diagnosis{survey: s, chosen: s.best()}
	for j := range s.table.Scoring {
		d.examine(j)
	}
	if d.faults == nil {
		return nil
	}
	changes, notes := d.cure()
	message := strings.Join(append([]string{strings.Join(d.faults, "; ")}, notes...), ". ")
	if changes == nil {
		return errors.New(message)
	}
	verb := "Use"
	if d.incurable {
		verb = "For the rest, use"
	}
	return fmt.Errorf("%s. %s these options: %s", message, verb, pasteable(s.table.Definition().OptionsWith(changes...)))
}

// pasteable returns options, and also as a string if that takes more than quotes around them.
func pasteable(options string) string {
	if !strings.Contains(options, "'") {
		return options
	}
	return options + " (as a string: " + table.Literal(sqlite.TextValue(options)) + ")"
}

// examine adds the faults of a scoring column. Those that no option mends have their own cure.
func (d *diagnosis) examine(j int) {
	c, name := &d.chosen.columns[j], d.table.Scoring[j]
	report := func(f finding, problem, cure string) {
		if f.count == 0 {
			return
		}
		fault := d.table.DescribeCell(name, f.key, f.value) + ", which " + problem
		if f.count > 1 {
			fault += fmt.Sprintf(" (%d such cells)", f.count)
		}
		if cure != "" {
			fault, d.incurable = fault+": "+cure, true
		}
		d.faults = append(d.faults, fault)
	}
	report(c.gained, "is not a number under numbers="+d.table.Cells.Numbers.String(), "")
	if c.foreign.count > 0 {
		report(c.foreign, "is not a number in the style of the others", d.describeClash(c.foreign.value)+", so write them all in one style")
	}
	switch {
	case c.numbers+c.foreign.count+c.endless.count == 0:
		const cure = "the column has no number at all, so score by another, or compute one in a view"
		if report(c.text, "is not a number", cure); c.text.count == 0 {
			report(c.blank, "is blank", cure)
		}
	case c.unlisted:
		report(c.text, "is not a number", "no option reads these texts, so correct them, or compute the numbers in a view")
	default:
		problem := "is not a number"
		if strings.EqualFold(d.chosen.Trim(c.text.value.Bytes), d.chosen.Trim(name)) {
			problem += " but the header again, as .import leaves it in a table that exists unless it has --skip 1"
		}
		report(c.text, problem, "")
		for _, text := range c.texts {
			if !slices.Contains(d.na, text) {
				d.na = append(d.na, text)
			}
		}
	}
	if d.table.Definition().Missing == sql.MissingError && c.numbers > 0 {
		report(c.blank, "is blank", "")
	}
	report(c.blob, "is a blob, not a number", "store a number")
	report(c.endless, "is infinite", "replace it with a finite number")
}

// describeClash names the style that reads a value, and a cell that it does not.
func (d *diagnosis) describeClash(v sqlite.Value) string {
	other := &d.trials[sql.NumbersPoint]
	if other.Style.Read(v).Type == sqlite.Null {
		other = &d.trials[sql.NumbersComma]
	}
	clash := fmt.Sprintf("numbers=%v would read it", other.Numbers)
	for j, c := range other.columns {
		if c.foreign.count > 0 {
			return fmt.Sprintf("%s, but not the %v in %s", clash, c.foreign.value, d.table.Scoring[j])
		}
	}
	return clash
}

// cure returns the options that must change, and what to know before accepting them.
func (d *diagnosis) cure() (changes, notes []string) {
	definition, chosen := d.table.Definition(), d.chosen
	if chosen.Numbers != definition.Numbers {
		changes = append(changes, "numbers="+chosen.Numbers.String())
		point, comma := &d.trials[sql.NumbersPoint], &d.trials[sql.NumbersComma]
		if v := d.ambiguous.value; d.ambiguous.count > 0 && point.unread() == comma.unread() {
			notes = append(notes, fmt.Sprintf("Choose the style: numbers=point reads %v as %v, and numbers=comma as %v", v, point.Style.Read(v), comma.Style.Read(v)))
		}
	}
	if d.na != nil {
		changes = append(changes, naOption(definition, d.na...))
	}
	// A spreadsheet's errors, such as #DIV/0!, hold no number.
	if i := slices.IndexFunc(d.na, func(text string) bool { return text[0] != '#' && strings.ContainsFunc(text, unicode.IsDigit) }); i >= 0 {
		notes = append(notes, fmt.Sprintf("No style reads %v, so write it as one number in the digits 0 to 9, unless it should count as blank", sqlite.TextValue(d.na[i])))
	}
	hasBlanks := d.na != nil || slices.ContainsFunc(chosen.columns, func(c findings) bool { return c.numbers > 0 && c.blank.count > 0 })
	switch {
	case definition.Missing == sql.MissingWorst, d.incurable && !hasBlanks, chosen.incomplete == 0:
	case chosen.incomplete == d.rows && !d.incurable:
		changes, notes = append(changes, "missing=worst"), append(notes, "Every row has a blank, so missing=skip would leave none")
	case definition.Missing == sql.MissingError:
		changes = append(changes, "missing=skip")
		note := "Blanks need missing=skip or missing=worst"
		if !d.incurable { // or the count would change with the other cures
			note += fmt.Sprintf(", and are in %d of the %d rows", chosen.incomplete, d.rows)
		}
		notes = append(notes, note)
	}
	return changes, notes
}

// naOption returns the option na with some more texts than a definition has.
func naOption(d *sql.Definition, more ...string) string {
	texts := slices.Concat(d.NA, more)
	for i, text := range texts {
		texts[i] = table.Literal(sqlite.TextValue(text))
	}
	return "na=(" + strings.Join(texts, ", ") + ")"
}
