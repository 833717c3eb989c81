// Package number reads and writes numbers as text.
//
// It promises that what it reads is wholly one number in the style asked for, and that
// what it writes reads back exactly, in SQL and in JSON. It assumes nothing of its input.
package number

import (
	"math"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Spaces are the characters that SQLite skips before a number.
const Spaces = " \t\n\v\f\r"

// Parse reads text that is wholly one decimal number, apart from spaces around it.
func Parse(text string) (float64, bool) {
	text = strings.Trim(text, Spaces)
	if !IsPlain(text) {
		return 0, false
	}
	number, _ := strconv.ParseFloat(text, 64) // which is infinite if it is out of range
	return number, true
}

// IsPlain reports whether text is one decimal number, and nothing else.
func IsPlain(text string) bool {
	rest, whole := cutDigits(cutSign(text))
	fraction := false
	if rest != "" && rest[0] == '.' {
		rest, fraction = cutDigits(rest[1:])
	}
	exponent := true
	if rest != "" && (rest[0] == 'e' || rest[0] == 'E') {
		rest, exponent = cutDigits(cutSign(rest[1:]))
	}
	return rest == "" && (whole || fraction) && exponent
}

func cutSign(text string) string {
	if text != "" && (text[0] == '+' || text[0] == '-') {
		return text[1:]
	}
	return text
}

func cutDigits(text string) (rest string, found bool) {
	i := 0
	for i < len(text) && text[i]-'0' <= 9 {
		i++
	}
	return text[i:], i > 0
}

// Of returns a value that is a number, or a plain number kept as text.
func Of(v value.Value) (float64, bool) {
	switch v.Type {
	case value.Integer:
		return float64(v.Int), true
	case value.Float:
		return v.Real, true
	case value.Text:
		return Parse(v.Bytes)
	case value.Absent, value.Blob, value.Null:
	}
	return 0, false
}

// Append writes the shortest text that reads back as x. It always looks like a float,
// so that SQL never divides it as an integer.
func Append(text []byte, x float64) []byte {
	if size := math.Abs(x); size != 0 && (size < 1e-15 || size >= 1e15) {
		return strconv.AppendFloat(text, x, 'e', -1, 64)
	}
	text = strconv.AppendFloat(text, x, 'f', -1, 64)
	if x == math.Trunc(x) {
		return append(text, ".0"...)
	}
	return text
}

// AppendArray writes numbers as a JSON array.
func AppendArray(text []byte, numbers []float64) []byte {
	text = append(text, '[')
	for i, x := range numbers {
		if i > 0 {
			text = append(text, ',')
		}
		text = Append(text, x+0) // adding 0 turns -0 into 0
	}
	return append(text, ']')
}
