package number

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Marks are the characters that keep CAST from reading some numbers: currency signs, spaces
// and the typeset minus. CAST stops at the end of a number, so what trails it is no mark.
type Marks []rune

// Add notes the marks of a text that fits [Point] or [Comma].
func (m *Marks) Add(text string) {
	for _, r := range strings.TrimRightFunc(strings.TrimLeft(text, Spaces), func(r rune) bool { return r < '0' || r > '9' }) {
		if (r < '0' || r > '9') && !strings.ContainsRune(".,+-eE", r) && !slices.Contains(*m, r) {
			*m = append(*m, r)
		}
	}
}

// maxReplaced is the most marks that get a call of replace each. Before 3.46, SQLite cannot
// parse more than about 30 calls within each other, those of the user's query included.
const maxReplaced = 4

// SQL returns plain SQL for the number that a value is, or spells with no other marks than these.
func (s Style) SQL(value string, marks Marks) string {
	if s == Plain {
		return "CAST(" + value + " AS NUMERIC)"
	}
	text, replaced := value, []rune{s.group}
	if len(marks) <= maxReplaced {
		replaced = append(replaced, slices.Sorted(slices.Values(marks))...)
	} else {
		text = unmarkedSQL(value, marks)
	}
	for _, r := range replaced {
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

// unmarkedSQL returns SQL for a text without any number of marks. Those that are not before
// the digits part the thousands, and are all the same as the first.
func unmarkedSQL(value string, marks Marks) string {
	units := Spaces + strings.ReplaceAll(string(marks), "−", "")
	signed := "ltrim(" + value + ", " + CharsSQL(units) + ")"
	unsigned := "ltrim(" + value + ", " + CharsSQL(units+"+-−") + ")"
	separator := "rtrim(substr(ltrim(" + unsigned + ", '0123456789'), 1, 1), '.,eE')"
	return "CASE WHEN substr(" + signed + ", 1, 1) IN ('-', '−') THEN '-' ELSE '' END || replace(" + unsigned + ", " + separator + ", '')"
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
