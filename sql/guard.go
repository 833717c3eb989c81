package sql

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Reading is what SQLite takes a value for.
type Reading int

// The readings that can go wrong without an error.
const (
	asIs        Reading = iota
	AsCondition         // any text that is no number is false
	AsNumber            // text is its leading digits, or else 0
	AsTime              // 'now' is the clock
	AsModifier          // 'localtime' is the machine's time zone
)

// Misreading is an operand whose value SQLite has misread.
type Misreading struct {
	Reading Reading
	// Text is the operand as written, and SQL gives its value.
	Text, SQL string
}

// maxGuardedBytes bounds the SQL of the guards, each of which repeats its setting.
const maxGuardedBytes = 900 << 10

// Guarded returns SQL that gives what one of the rule's expressions gives, unless SQLite
// misreads a value in it and that changes the outcome for a row. Then it evaluates the SQL
// that refuse returns, which should raise an error. It calls fair_number. Guarded returns
// "" if the expression has no such risk.
func (r Rule) Guarded(e Expression, refuse func(Misreading) string) string {
	tokens, err := token.Split("", e.Text)
	if err != nil {
		return ""
	}
	f, all := newOperandFinder(tokens), span{0, len(tokens) - 1}
	switch {
	case r.Query != nil:
		f.clauses(all)
	case r.Each:
		f.expression(all, asIs, setting{all, valueOutcome})
	default:
		f.expression(all, AsCondition, setting{all, truthOutcome})
	}
	if len(f.found) == 0 {
		return ""
	}
	g := guard{text: e.Text, tokens: tokens, operands: f.found, refuse: refuse, room: maxGuardedBytes}
	return g.write(all, g.guarded)
}

// guard rewrites the operands of one expression.
type guard struct {
	text     string
	tokens   []token.Token
	operands map[int]operand
	refuse   func(Misreading) string
	room     int
}

// write returns a span as SQL, with each outermost operand that replace has SQL for replaced.
func (g *guard) write(s span, replace func(operand) string) string {
	var words []string
	for i := s.from; i < s.to; i++ {
		word := ""
		if o, ok := g.operands[i]; ok && replace != nil && o.to <= s.to {
			if word = replace(o); word != "" {
				i = o.to - 1
			}
		}
		if word == "" {
			word = tokenSQL(g.tokens[i])
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func (g *guard) guarded(o operand) string {
	if g.room < 0 {
		return ""
	}
	value := "(" + g.write(o.span, nil) + ")"
	condition := doubtful(o.reading, value)
	if o.reading < AsTime {
		// One flag may hide another, as in a AND b, so all are also mended together.
		outcome := func(replace func(operand) string) string {
			return fmt.Sprintf(o.setting.outcome, g.write(o.setting.span, replace))
		}
		actual := outcome(nil)
		alone := outcome(func(other operand) string {
			if other != o {
				return ""
			}
			return g.mended(o)
		})
		differs := actual + " IS NOT " + alone
		if together := outcome(g.mended); together != alone {
			differs += " OR " + actual + " IS NOT " + together
		}
		if slices.ContainsFunc(g.tokens[o.setting.from:o.setting.to], func(t token.Token) bool { return t.Is("COLLATE") }) {
			differs = "SELECT " + differs // or the collation would spread to whatever the operand is compared with
		}
		condition += " AND (" + differs + ")"
	}
	last := g.tokens[o.to-1]
	refusal := g.refuse(Misreading{o.reading, g.text[g.tokens[o.from].Offset : last.Offset+len(last.Text)], value})
	if g.room -= len(condition) + len(refusal); g.room < 0 {
		return ""
	}
	inner := tokenSQL(g.tokens[o.from]) + " " + g.write(span{o.from + 1, o.to}, g.guarded)
	return "CASE WHEN " + condition + " THEN " + refusal + " ELSE " + inner + " END"
}

// doubtful returns the condition that SQLite may misread a value.
func doubtful(reading Reading, value string) string {
	// The comparison turns text into a number only if all of it is one.
	notNumber := fmt.Sprintf("typeof(%[1]s) = 'text' AND CAST(%[1]s AS NUMERIC) <> +%[1]s", value)
	switch reading {
	case AsTime:
		return "lower(" + value + ") IN ('now', 'subsec', 'subsecond')"
	case AsModifier:
		return "lower(" + value + ") IN ('localtime', 'utc')"
	case AsCondition:
		return notNumber + " AND trim(" + value + ") <> ''"
	}
	return notNumber
}

// mended returns an operand with what a person would take its doubtful values for.
func (g *guard) mended(o operand) string {
	meant := "lower(trim(%[1]s)) NOT IN ('false', 'no')"
	switch o.reading {
	case AsTime, AsModifier:
		return ""
	case AsNumber: // to take only the leading digits, as of '12 years', is a common idiom
		meant = "coalesce(fair_number(%[1]s), fair_number(%[1]s, 'comma'), CASE WHEN lower(trim(%[1]s)) IN ('true', 't', 'yes', 'y') THEN 1 " +
			"WHEN lower(trim(%[1]s)) IN ('false', 'no') THEN 0 WHEN substr(ltrim(%[1]s, ' +-.'), 1, 1) BETWEEN '0' AND '9' THEN %[1]s END)"
	}
	value := "(" + g.write(o.span, nil) + ")"
	return "CASE WHEN " + doubtful(o.reading, value) + " THEN " + fmt.Sprintf(meant, value) + " ELSE " + value + " END"
}
