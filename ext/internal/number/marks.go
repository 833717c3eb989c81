package number

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Marks are the characters that keep CAST from reading some numbers: currency signs, spaces
// and the typeset minus. CAST stops at the end of a number, so what trails it is no mark.
type Marks struct {
	// leading come before the first digit, and inner after it.
	leading, inner []rune
}

// Add notes the marks of a text that fits [Point] or [Comma].
func (m *Marks) Add(text string) {
	marks := &m.leading
	for _, r := range strings.TrimRightFunc(strings.TrimLeft(text, Spaces), func(r rune) bool { return r < '0' || r > '9' }) {
		switch {
		case '0' <= r && r <= '9':
			marks = &m.inner
		case !strings.ContainsRune(".,+-eE", r) && !slices.Contains(*marks, r):
			*marks = append(*marks, r)
		}
	}
}

// maxReplaced is the most leading marks that get a call of replace each. Before 3.46,
// SQLite cannot parse more than about 30 calls within each other.
const maxReplaced = 4

// SQL returns plain SQL for the number that a value is, or spells with no other marks than these.
func (s Style) SQL(value string, m Marks) string {
	if s == Plain {
		return "CAST(" + value + " AS NUMERIC)"
	}
	text, replaced := value, slices.Concat([]rune{s.group}, m.inner)
	if len(m.leading) <= maxReplaced {
		replaced = append(replaced, m.leading...)
	} else {
		const signs = "+-−"
		others := slices.DeleteFunc(slices.Clone(m.leading), func(r rune) bool { return r == '−' })
		text = "CASE WHEN substr(ltrim(" + value + ", " + CharsSQL(Spaces+string(others)) + "), 1, 1) IN ('-', '−') THEN '-' ELSE '' END || " +
			"ltrim(" + value + ", " + CharsSQL(Spaces+string(others)+signs) + ")"
	}
	slices.Sort(replaced)
	for _, r := range slices.Compact(replaced) {
		with := "''"
		if r == '−' {
			with = "'-'"
		}
		text = "replace(" + text + ", " + CharsSQL(string(r)) + ", " + with + ")"
	}
	if s.decimal != '.' {
		text = "replace(" + text + ", " + CharsSQL(string(s.decimal)) + ", '.')"
	}
	// As text, a stored number would lose digits, or its decimal point.
	return "CASE typeof(" + value + ") WHEN 'text' THEN CAST(" + text + " AS NUMERIC) ELSE " + value + " END"
}

// CharsSQL returns SQL for some characters, by their codes if any would not show.
func CharsSQL(chars string) string {
	if !strings.ContainsFunc(chars, func(r rune) bool { return !unicode.IsPrint(r) || r == '\'' }) {
		return "'" + chars + "'"
	}
	var codes []string
	for _, r := range chars {
		codes = append(codes, strconv.Itoa(int(r)))
	}
	return "char(" + strings.Join(codes, ", ") + ")"
}
