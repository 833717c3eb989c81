// Package label says which values a person would take for the same label, writes SQL that makes them
// the same, and names groups by their values.
//
// It promises that the SQL and the names which it writes are valid UTF-8. It needs no database, and no cgo.
package label

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Fold returns the same text for values that are surely one label: those that differ only in
// letter case, in the spaces around them, or in whether a number is kept as text.
func Fold(v value.Value) string {
	if v.Type == value.Text {
		return strings.ToLower(strings.TrimSpace(value.ValidUTF8(v.Bytes)))
	}
	return v.Literal()
}

// FoldAll is [Fold] for the values of a group.
func FoldAll(values []value.Value) (folded string) {
	for _, v := range values {
		folded += strconv.Quote(Fold(v))
	}
	return folded
}

var truthWords = map[string]int64{"true": 1, "yes": 1, "false": 0, "no": 0}

// Truth returns the 1 or 0 that a word such as 'True' or 'no' stands for.
func Truth(v value.Value) (truth value.Value, found bool) {
	n, found := truthWords[Fold(v)]
	return value.OfInt(n), found
}

// Likeness returns the same text for values that are likely one label. Beyond [Fold], it looks past a wrong
// decoding, Unicode's normal forms, accents on Latin letters, characters that do not show, the shapes of
// quotes and dashes, spaces and hyphens between words, and the way that a number is written.
// It is "" for blank text.
func Likeness(v value.Value) string {
	if v.Type == value.Text {
		text := strings.Join(strings.Fields(plainLetters(withoutHTML(decode(v.Bytes)))), " ")
		v = readNumber(text)
		if v.Type == value.Null {
			return joinWords(text)
		}
	}
	// No text has a NUL by now, so none is taken for one of these.
	switch {
	case v.Type != value.Float:
		return "\x00" + v.Literal()
	case v.Real == math.Trunc(v.Real):
		return "\x00" + strconv.FormatFloat(v.Real+0, 'f', 0, 64) // adding 0 turns -0 into 0
	}
	const shownDigits = 15 // as SQLite prints a number
	return "\x00" + strconv.FormatFloat(v.Real, 'g', shownDigits, 64)
}

// readNumber returns the number that a text spells in any style, or NULL.
func readNumber(text string) value.Value {
	v := value.OfText(text)
	if truth, found := Truth(v); found {
		return truth
	}
	// Longer runs of digits are identifiers, which a float would confuse.
	const longest = 19
	isLong := len(text) > longest && !strings.ContainsAny(text, ".,")
	if isLong || !strings.ContainsAny(text, "0123456789") {
		return value.Value{Type: value.Null}
	}
	if read := number.Point.Read(v); read.Type != value.Null {
		return read
	}
	return number.Comma.Read(v)
}

func isASCII(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf })
}

// windowsExtras are the bytes from 0x80 to 0x9f in Windows-1252, which is Latin-1 in all the others.
var windowsExtras = []rune("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ")

// decode undoes the reading of UTF-8 as Windows-1252 or Latin-1, which turns é into Ã©.
// Text that is not UTF-8 could be in any encoding, so its bytes are kept apart as escapes.
func decode(text string) string {
	if isASCII(text) {
		return text
	}
	if !utf8.ValidString(text) {
		return value.ValidUTF8(text)
	}
	var encoded []byte
	for _, r := range text {
		if i := slices.Index(windowsExtras, r); i >= 0 {
			r = rune(0x80 + i)
		}
		if r > unicode.MaxLatin1 {
			return text
		}
		encoded = append(encoded, byte(r))
	}
	if utf8.Valid(encoded) {
		return string(encoded)
	}
	return text
}

// leftoverHTML undoes the markup that most often stays in a label which was copied from a page.
var leftoverHTML = strings.NewReplacer("&amp;", "&", "&nbsp;", " ", "&#39;", "'", "&apos;", "'", "&quot;", `"`,
	"&lt;", "<", "&gt;", ">", "<br>", " ", "<b>", "", "</b>", "", "<i>", "", "</i>", "")

func withoutHTML(text string) string {
	if !strings.ContainsAny(text, "&<") {
		return text
	}
	return leftoverHTML.Replace(text)
}

// isInvisible reports whether a character takes no room, as a zero-width space or a soft hyphen does.
func isInvisible(r rune) bool {
	return !unicode.IsSpace(r) &&
		unicode.In(r, unicode.Cc, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// lookAlikes has what some lower-case characters are taken for. The Cyrillic letters are those whose
// capitals look like Latin ones.
var lookAlikes = map[rune]string{
	'‘': "'", '’': "'", '‛': "'", 'ʼ': "'", 'ʻ': "'", '′': "'", '`': "'",
	'“': `"`, '”': `"`, '„': `"`, '−': "-", 'ß': "ss",
	'\u0430': "a", '\u0432': "b", '\u0441': "c", '\u0435': "e", '\u043d': "h", '\u043a': "k",
	'\u043c': "m", '\u043e': "o", '\u0440': "p", '\u0442': "t", '\u0445': "x", '\u0443': "y",
}

// plainLetters returns text in lower case, with one form of each character and none that is invisible.
func plainLetters(text string) string {
	if !isASCII(text) {
		// An accent that stands for an apostrophe would decompose into a space.
		text = norm.NFKD.String(strings.ReplaceAll(text, "´", "'"))
	}
	var plain strings.Builder
	plain.Grow(len(text))
	afterLatin := false
	for _, r := range text {
		if ' ' <= r && r <= '~' && r != '`' {
			plain.WriteRune(unicode.ToLower(r))
			afterLatin = unicode.IsLetter(r)
			continue
		}
		// Elsewhere than on a Latin letter, a mark is often a vowel, or makes another letter.
		if isInvisible(r) || afterLatin && unicode.Is(unicode.Mn, r) {
			continue
		}
		afterLatin = unicode.Is(unicode.Latin, r)
		r = unicode.ToLower(unicode.ToUpper(r))
		if like, found := lookAlikes[r]; found {
			plain.WriteString(like)
		} else if unicode.Is(unicode.Pd, r) {
			plain.WriteByte('-')
		} else {
			plain.WriteRune(r)
		}
	}
	return plain.String()
}

// joinWords drops each space that does not part two digits, and each hyphen or underscore between
// two letters. So Non-binary is like Nonbinary and 18 - 24 like 18-24, but A- is not like A.
func joinWords(text string) string {
	if !strings.ContainsAny(text, " -_") {
		return text
	}
	isSpace := func(before, r, after rune) bool {
		return r == ' ' && (!unicode.IsDigit(before) || !unicode.IsDigit(after))
	}
	isHyphen := func(before, r, after rune) bool {
		return (r == '-' || r == '_') && unicode.IsLetter(before) && unicode.IsLetter(after)
	}
	return string(dropInner(dropInner([]rune(text), isSpace), isHyphen))
}

// dropInner returns characters without those, other than the first and last, that a function picks.
func dropInner(chars []rune, picks func(before, r, after rune) bool) (kept []rune) {
	for i, r := range chars {
		if i == 0 || i == len(chars)-1 || !picks(chars[i-1], r, chars[i+1]) {
			kept = append(kept, r)
		}
	}
	return kept
}
