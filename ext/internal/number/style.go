package number

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Style is a way to write numbers as text.
type Style struct {
	// decimal starts the fraction, and group parts the thousands. Both are 0 in [Plain].
	decimal, group rune
}

// The styles.
var (
	Plain = Style{}         // 1200.5
	Point = Style{'.', ','} // 1,200.5, 12% and $31.50
	Comma = Style{',', '.'} // 1.200,5, 12 % and 31,50 €
)

// StyleNamed returns the style of a name, in any letter case.
func StyleNamed(name string) (Style, bool) {
	switch strings.ToLower(name) {
	case "plain":
		return Plain, true
	case "point":
		return Point, true
	case "comma":
		return Comma, true
	}
	return Plain, false
}

// Read returns the finite number that a value is or spells, or else NULL. Text with no
// fraction or exponent gives an integer, if one holds it.
func (s Style) Read(v value.Value) value.Value {
	if v.Type == value.Text {
		text := s.Rewrite(v.Bytes)
		if n, err := strconv.ParseInt(text, 10, 64); err == nil {
			v = value.OfInt(n)
		} else if x, ok := Parse(text); ok {
			v = value.OfFloat(x)
		}
	}
	if v.Type > value.Float || math.IsInf(v.Real, 0) {
		return value.Value{Type: value.Null}
	}
	return v
}

// Rewrite returns text in the plain style. What does not fit gives text that is no number.
func (s Style) Rewrite(text string) string {
	if s == Plain {
		return strings.Trim(text, Spaces)
	}
	sign, text := cutMarks(text)
	end := strings.IndexFunc(text, func(r rune) bool { return r == s.decimal || r == 'e' || r == 'E' })
	if end < 0 {
		end = len(text)
	}
	whole, ok := s.ungroup(text[:end])
	rest, hasFraction := strings.CutPrefix(text[end:], string(s.decimal))
	if !ok || strings.Trim(rest, "0123456789eE+-") != "" || strings.Contains(rest, ".") {
		return ""
	}
	if hasFraction {
		whole += "."
	}
	return sign + whole + rest
}

// cutMarks takes off a leading sign, and one currency sign on either side or a trailing %.
func cutMarks(text string) (sign, rest string) {
	hasUnit := false
	for {
		text = strings.TrimFunc(text, unicode.IsSpace)
		first, firstSize := utf8.DecodeRuneInString(text)
		last, lastSize := utf8.DecodeLastRuneInString(text)
		switch {
		case sign == "" && (first == '-' || first == '−'):
			sign, text = "-", text[firstSize:]
		case sign == "" && first == '+':
			sign, text = "+", text[firstSize:]
		case !hasUnit && unicode.Is(unicode.Sc, first):
			hasUnit, text = true, text[firstSize:]
		case !hasUnit && (last == '%' || unicode.Is(unicode.Sc, last)):
			hasUnit, text = true, text[:len(text)-lastSize]
		default:
			return sign, text
		}
	}
}

// ungroup returns the digits of a whole number. If it has separators, they must be all
// the same, and part it into thousands.
func (s Style) ungroup(text string) (digits string, ok bool) {
	at := strings.IndexFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	if at < 0 {
		return text, true
	}
	separator, _ := utf8.DecodeRuneInString(text[at:])
	if separator != s.group && !unicode.Is(unicode.Zs, separator) || at == 0 || at > 3 || text[0] == '0' {
		return "", false
	}
	groups := strings.Split(text, string(separator))
	for _, group := range groups[1:] {
		if len(group) != 3 || strings.Trim(group, "0123456789") != "" {
			return "", false
		}
	}
	return strings.Join(groups, ""), true
}
