package tidy

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// diagnosis writes the refusal for a survey, with the options that cure it.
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
	options := s.table.Definition().OptionsWith(changes...)
	return fmt.Errorf("%s. %s these options: %s", message, verb, pasteable(options))
}

// pasteable returns options, and also as a string if that takes more than quotes around them.
func pasteable(options string) string {
	if !strings.Contains(options, "'") {
		return options
	}
	return options + " (as a string: " + value.OfText(options).Literal() + ")"
}

// examine adds the faults of a scoring column. Those that no option mends have their own cure.
func (d *diagnosis) examine(j int) {
	c := &d.chosen.columns[j]
	name := d.table.Scoring[j]
	report := func(f tally, problem, cure string) {
		if f.count == 0 {
			return
		}
		fault := d.table.DescribeCell(name, f.key, f.value) + ", which " + problem + f.more()
		if cure != "" {
			fault += ": " + cure
			d.incurable = true
		}
		d.faults = append(d.faults, fault)
	}
	report(c.gained, "is not a number under numbers="+d.table.Cells.Numbers.String(), "")
	if c.foreign.count > 0 {
		cure := d.describeClash(c.foreign.value) + ", so write them all in one style"
		report(c.foreign, "is not a number in the style of the others", cure)
	}
	switch {
	case c.notUTF8:
		report(c.text, "is not a number", "the column has text that is not UTF-8; "+table.EncodingCure)
	case c.numbers+c.foreign.count+c.infinite.count == 0:
		const cure = "the column has no number at all, so score by another, or compute one in a view"
		report(c.text, "is not a number", cure)
		if c.text.count == 0 {
			report(c.blank, "is blank", cure)
		}
	case c.unlisted:
		const cure = "no option reads these texts, so correct them, or compute the numbers in a view"
		report(c.text, "is not a number", cure)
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
	report(c.infinite, "is infinite", "replace it with a finite number")
}

// describeClash names the style that reads a value, and a cell that it does not.
func (d *diagnosis) describeClash(v value.Value) string {
	other := &d.trials[sql.NumbersPoint]
	if other.Style.Read(v).Type == value.Null {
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
	definition := d.table.Definition()
	chosen := d.chosen
	if chosen.Numbers != definition.Numbers {
		changes = append(changes, "numbers="+chosen.Numbers.String())
		point, comma := &d.trials[sql.NumbersPoint], &d.trials[sql.NumbersComma]
		if d.ambiguous.count > 0 && point.unread() == comma.unread() {
			v := d.ambiguous.value
			notes = append(notes, fmt.Sprintf("Choose the style: numbers=point reads %v as %v, and numbers=comma as %v",
				v, point.Style.Read(v), comma.Style.Read(v)))
		}
	}
	if d.na != nil {
		changes = append(changes, naOption(definition, d.na...))
	}
	// A spreadsheet's errors, such as #DIV/0!, hold no number.
	mayBeNumber := func(text string) bool { return text[0] != '#' && strings.ContainsFunc(text, unicode.IsDigit) }
	if i := slices.IndexFunc(d.na, mayBeNumber); i >= 0 {
		notes = append(notes, fmt.Sprintf("No style reads %v, so write it as one number in the digits 0 to 9, "+
			"unless it should count as blank", value.OfText(d.na[i])))
	}
	hasBlanks := d.na != nil || slices.ContainsFunc(chosen.columns, func(c findings) bool {
		return c.numbers > 0 && c.blank.count > 0
	})
	switch {
	case definition.Missing == sql.MissingWorst, d.incurable && !hasBlanks, chosen.incomplete == 0:
	case chosen.incomplete == d.rows && !d.incurable:
		changes = append(changes, "missing=worst")
		notes = append(notes, "Every row has a blank, so missing=skip would leave none")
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
		texts[i] = value.OfText(text).Literal()
	}
	return "na=(" + strings.Join(texts, ", ") + ")"
}
