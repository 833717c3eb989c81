package report

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// whole writes a number with commas between its thousands.
func whole(n int) string {
	digits := strconv.Itoa(n)
	for at := len(digits) - 3; at > 0 && digits[at-1] != '-'; at -= 3 {
		digits = digits[:at] + "," + digits[at:]
	}
	return digits
}

func counted(n int, one, several string) string { return whole(n) + " " + either(n == 1, one, several) }

// either chooses between two values, both of which are worked out first.
func either[T any](condition bool, yes, no T) T {
	if condition {
		return yes
	}
	return no
}

// significant writes up to so many digits, with an exponent only if the number is huge or tiny.
func significant(x float64, digits int) string {
	text := strconv.FormatFloat(x+0, 'g', digits, 64)
	if size := math.Abs(x); size >= 1e-9 && size < 1e15 {
		rounded, _ := strconv.ParseFloat(text, 64)
		return strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return text
}

func fixed(x float64, decimals int) string { return strconv.FormatFloat(x, 'f', decimals, 64) }

func percent(share float64, decimals int) string { return fixed(100*share, decimals) + "%" }

// exact writes a rule's own number times a factor.
func exact(x *big.Rat, factor float64) string {
	f, _ := x.Float64()
	return significant(f*factor, 12)
}

// signed writes a change, with a typeset minus.
func signed(text string) string {
	if rest, negative := strings.CutPrefix(text, "-"); strings.Trim(rest, "0.") == "" {
		return rest
	} else if negative {
		return "−" + rest
	}
	return "+" + text
}

// degrees writes an angle with three digits, rounded by a function.
func degrees(radians float64, round func(float64) float64) string {
	x := radians * 180 / math.Pi
	if x <= 0 {
		return "0°"
	}
	unit := math.Pow(10, math.Floor(math.Log10(x))-2)
	return significant(round(x/unit)*unit, 3) + "°"
}

// chanceInWords claims no certainty, since a chance is an estimate.
func chanceInWords(chance float64) string {
	return either(chance < 0.005 || chance >= 0.995, "near ", "about ") + percent(chance, 0)
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// series joins items as a sentence would.
func series(items []string, last string) string {
	if n := len(items) - 1; n > 0 {
		return strings.Join(items[:n], ", ") + " " + last + " " + items[n]
	}
	return strings.Join(items, "")
}
