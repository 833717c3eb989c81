package label

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// SQL returns an expression for just a value, which survives being copied from a message. What would not
// show, or an editor might change, is written by its code: 'F' || char(160).
func SQL(v value.Value) string {
	switch {
	case v.Type == value.Float && math.IsInf(v.Real, 0):
		return strings.Replace(v.Literal(), "Inf", "9e999", 1)
	case v.Type != value.Text || v.Bytes == "":
		return v.Literal()
	case !utf8.ValidString(v.Bytes):
		return fmt.Sprintf("CAST(x'%x' AS TEXT)", v.Bytes)
	}
	var parts []string
	for rest := v.Bytes; rest != ""; {
		size := norm.NFC.NextBoundaryInString(rest, true)
		parts = appendCharacter(parts, rest[:size])
		rest = rest[size:]
	}
	return strings.Join(parts, " || ")
}

// appendCharacter adds a character, with any accents on it, to the parts of an expression.
func appendCharacter(parts []string, character string) []string {
	composed := norm.NFC.IsNormalString(character)
	for _, r := range character {
		last := len(parts) - 1
		switch literal := value.OfText(string(r)).Literal(); {
		case !unicode.IsPrint(r) || isInvisible(r) || !composed && r >= utf8.RuneSelf:
			parts = append(parts, fmt.Sprintf("char(%d)", r))
		case last >= 0 && strings.HasSuffix(parts[last], "'"):
			parts[last] = strings.TrimSuffix(parts[last], "'") + literal[1:]
		default:
			parts = append(parts, literal)
		}
	}
	return parts
}

// Show returns a value for a message in which it must not be taken for one that looks like it.
func Show(v value.Value) string {
	const longest = 200
	if shown := SQL(v); len(shown) <= longest && utf8.ValidString(v.Bytes) {
		return shown
	}
	return v.String()
}

// Spellings are different values that stand for one label.
type Spellings struct {
	Values []value.Value
	// Meant is what they must all become. If it is absent, any one value will do.
	Meant value.Value
}

// longestCure keeps an expression short enough to read in a message.
const longestCure = 1500

// Unify returns an expression that gives one value for all the spellings of each label, to write in
// place of the operand that has them. It returns "" if there is no short one, or if the text needs converting.
func Unify(operand string, labels []Spellings) string {
	for _, l := range labels {
		isInvalid := func(v value.Value) bool { return v.Type == value.Text && !utf8.ValidString(v.Bytes) }
		if slices.ContainsFunc(l.Values, isInvalid) {
			return ""
		}
	}
	for _, r := range rewrites(operand, labels) {
		if !slices.ContainsFunc(labels, r.misses) {
			return r.sql
		}
	}
	if cases := listSpellings(operand, labels); len(cases) <= longestCure {
		return cases
	}
	return ""
}

// listSpellings returns a CASE with a branch for each label that has a spelling to change.
func listSpellings(operand string, labels []Spellings) string {
	var branches strings.Builder
	for _, l := range labels {
		meant := l.Meant
		if meant.Type == value.Absent {
			meant = slices.MinFunc(l.Values, func(a, b value.Value) int { return len(SQL(a)) - len(SQL(b)) })
		}
		if len(l.Values) > 1 || !l.Values[0].Equals(meant) {
			fmt.Fprintf(&branches, " WHEN %s IN (%s) THEN %s", operand, join(l.Values, SQL), SQL(meant))
		}
	}
	if branches.Len() == 0 {
		return operand
	}
	return "CASE" + branches.String() + " ELSE " + operand + " END"
}

// rewrite is an expression over an operand, in SQL and in Go. It never changes a value's [Likeness].
type rewrite struct {
	sql   string
	apply func(value.Value) value.Value
	// noCase says that the result compares without the case of ASCII letters.
	noCase bool
}

// misses reports whether the rewrite leaves a label in several spellings, in the wrong one, or NULL.
func (r rewrite) misses(l Spellings) bool {
	want := l.Meant
	if want.Type == value.Absent {
		want = r.apply(l.Values[0])
	} else if r.noCase {
		want.Bytes = mapASCII(want.Bytes, unicode.ToLower)
	}
	return want.Type == value.Null || slices.ContainsFunc(l.Values, func(v value.Value) bool {
		return !r.apply(v).Equals(want)
	})
}

// rewrites returns the usual ways to tidy an operand, the plainest first.
func rewrites(operand string, labels []Spellings) []rewrite {
	all := []rewrite{{sql: "fair_number(" + operand + ")", apply: number.Point.Read}}
	for _, padding := range []string{" ", paddingOf(labels)} {
		trimmed := "trim(" + operand + ")"
		if padding != " " {
			trimmed = "trim(" + operand + ", " + number.CharsSQL(padding) + ")"
		}
		// SQLite changes the case of ASCII letters only.
		withCase := func(change func(rune) rune) func(value.Value) value.Value {
			return func(v value.Value) value.Value {
				if v.Type != value.Text {
					return value.Value{Type: value.Null}
				}
				return value.OfText(mapASCII(strings.Trim(v.Bytes, padding), change))
			}
		}
		all = append(all,
			rewrite{sql: "upper(" + trimmed + ")", apply: withCase(unicode.ToUpper)},
			rewrite{sql: "lower(" + trimmed + ")", apply: withCase(unicode.ToLower)},
			rewrite{sql: trimmed, apply: withCase(func(r rune) rune { return r })},
			rewrite{sql: trimmed + " COLLATE NOCASE", apply: withCase(unicode.ToLower), noCase: true})
	}
	return all
}

// paddingOf returns a space, and the other blank characters that some spellings have.
func paddingOf(labels []Spellings) string {
	padding := []rune{' '}
	for _, l := range labels {
		for _, v := range l.Values {
			for _, r := range v.Bytes {
				if r != 0 && (unicode.IsSpace(r) || isInvisible(r)) && !slices.Contains(padding, r) {
					padding = append(padding, r)
				}
			}
		}
	}
	return string(padding)
}

func mapASCII(text string, change func(rune) rune) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return change(r)
		}
		return r
	}, text)
}
