package number

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// typesetMinus is the minus sign that spreadsheets write, and that SQLite does not read.
const typesetMinus = '−'

// Marks are the characters that keep SQLite from reading some numbers, such as currency
// signs, spaces and the typeset minus.
type Marks []rune

// Add notes the marks that [Style.SQL] needs for a text that fits [Point] or [Comma].
// CAST stops at the end of a number, so what trails it is no mark.
func (m *Marks) Add(text string) {
	m.addExcept(strings.TrimRightFunc(strings.TrimLeft(text, Spaces), isNoDigit), ".,+-eE")
}

// AddAll notes the marks that [Style.SQLOrNull] needs for a text, separators included.
func (m *Marks) AddAll(text string) { m.addExcept(text, "+-eE") }

func (m *Marks) addExcept(text, except string) {
	for _, r := range text {
		if isNoDigit(r) && !strings.ContainsRune(except, r) && !slices.Contains(*m, r) {
			*m = append(*m, r)
		}
	}
}

func isNoDigit(r rune) bool { return r < '0' || r > '9' }

// maxReplaced is the most marks that get a call of replace each. Before 3.46, SQLite cannot
// parse more than about 30 calls within each other, those of the user's query included.
const maxReplaced = 4

// SQL returns plain SQL for a cell that is a number, or spells one with no other marks than these.
func (s Style) SQL(cell string, marks Marks) string {
	if s == Plain {
		return "CAST(" + cell + " AS NUMERIC)"
	}
	text := cell
	replaced := Marks{s.group, s.decimal}
	if len(marks) <= maxReplaced {
		replaced = append(replaced, slices.Sorted(slices.Values(marks))...)
	} else {
		text = unmarkedSQL(cell, marks)
	}
	// As text, a stored number would lose digits, or its decimal point.
	return "CASE typeof(" + cell + ") WHEN 'text' THEN CAST(" + s.rewriteSQL(text, replaced) + " AS NUMERIC) " +
		"ELSE " + cell + " END"
}

// SQLOrNull is [Style.SQL] for a cell that may hold anything. It gives NULL unless the cell is
// wholly a number once the marks are out. Unlike [Style.Read], it lets them stand anywhere.
func (s Style) SQLOrNull(cell string, marks Marks) string {
	text := s.rewriteSQL(cell, marks[:min(len(marks), 2*maxReplaced)])
	// Beside a CAST, SQLite compares text as a number only if it is wholly one.
	read := "WHEN CAST(" + text + " AS NUMERIC) = " + text + " THEN " + text + " + 0 END"
	if text == cell {
		return "CASE " + read
	}
	return "CASE WHEN typeof(" + cell + ") IN ('integer', 'real') THEN " + cell + " " + read
}

// rewriteSQL is [Style.Rewrite] in SQL, for a text with some marks.
func (s Style) rewriteSQL(text string, marks Marks) string {
	replace := func(r rune, with string) { text = "replace(" + text + ", " + CharsSQL(string(r)) + ", '" + with + "')" }
	decimal := '.'
	if s == Comma {
		decimal = ','
	}
	for _, r := range marks {
		if r == typesetMinus {
			replace(r, "-")
		} else if r != decimal {
			replace(r, "")
		}
	}
	if decimal != '.' && slices.Contains(marks, decimal) {
		replace(decimal, ".")
	}
	return text
}

// unmarkedSQL returns SQL for a text without any number of marks. Those that are not before
// the digits part the thousands, and are all the same as the first.
func unmarkedSQL(cell string, marks Marks) string {
	units := Spaces + strings.ReplaceAll(string(marks), string(typesetMinus), "")
	signed := "ltrim(" + cell + ", " + CharsSQL(units) + ")"
	unsigned := "ltrim(" + cell + ", " + CharsSQL(units+"+-−") + ")"
	separator := "rtrim(substr(ltrim(" + unsigned + ", '0123456789'), 1, 1), '.,eE')"
	sign := "CASE WHEN substr(" + signed + ", 1, 1) IN ('-', '−') THEN '-' ELSE '' END"
	return sign + " || replace(" + unsigned + ", " + separator + ", '')"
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
