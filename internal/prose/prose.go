// Package prose writes numbers and lists as English text does. The engine's sentences and the
// report share it, so that one figure looks the same in both.
package prose

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Whole writes a number with commas between its thousands.
func Whole(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

// Plural returns the form of a word that goes with a number.
func Plural(n int, one, several string) string {
	if n == 1 {
		return one
	}
	return several
}

// Counted writes a number and its noun, as in "1,200 rows".
func Counted(n int, one, several string) string { return Whole(n) + " " + Plural(n, one, several) }

// Significant writes up to so many digits, with an exponent only if the number is huge or tiny.
func Significant(x float64, digits int) string {
	text := strconv.FormatFloat(x+0, 'g', digits, 64) // adding 0 turns -0 into 0
	if size := math.Abs(x); size >= 1e-9 && size < 1e15 {
		rounded, _ := strconv.ParseFloat(text, 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

// Exact is [Significant] with as many digits as it takes to read the number back.
func Exact(x float64) string { return Significant(x, -1) }

// Fixed writes a number with so many decimals.
func Fixed(x float64, decimals int) string { return strconv.FormatFloat(x+0, 'f', decimals, 64) }

// Percent writes a share as a percentage with so many decimals.
func Percent(share float64, decimals int) string { return Fixed(100*share, decimals) + "%" }

// RoundDown drops all but so many decimals. It keeps 0.29, though a float64 holds a little less.
func RoundDown(x float64, decimals int) float64 {
	const roundingError = 1e-9
	unit := math.Pow10(decimals)
	return math.Floor(x*unit+roundingError) / unit
}

// Signed gives a written number a plus or a typeset minus, unless it is zero.
func Signed(number string) string {
	size, negative := strings.CutPrefix(number, "-")
	switch {
	case strings.Trim(size, "0.") == "":
		return size
	case negative:
		return "−" + size
	}
	return "+" + size
}

// Capital returns text with its first letter in upper case.
func Capital(text string) string {
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// Series joins items with commas, and the last with a word such as "and".
func Series(items []string, conjunction string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}

// Paragraph joins the sentences that are not empty.
func Paragraph(sentences ...string) string {
	var kept []string
	for _, sentence := range sentences {
		if sentence != "" {
			kept = append(kept, sentence)
		}
	}
	return strings.Join(kept, " ")
}

// Visible returns a user's text cut to so many characters. It replaces those that would not show,
// and those that would turn the text around them backwards.
func Visible(text string, most int) string {
	var kept []rune
	for _, r := range text {
		switch {
		case len(kept) == most:
			return string(kept[:most-1]) + "…"
		case unicode.IsSpace(r):
			r = ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			r = unicode.ReplacementChar
		}
		kept = append(kept, r)
	}
	return string(kept)
}
