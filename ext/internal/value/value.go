// Package value is one SQL value in Go, which package sqlite hands on under its own name.
//
// It promises that a value prints as a short SQL literal in valid UTF-8. It needs no database, and no cgo.
package value

import (
	"encoding/binary"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Type is a value's storage class.
type Type int

// The types, numbered as SQLite does, after one of our own.
const (
	// Absent is the type of an argument that was not given. It is stored as NULL.
	Absent Type = iota
	Integer
	Float
	Text
	Blob
	Null
)

// Value is one SQL value. Bytes holds text and blobs.
type Value struct {
	Type  Type
	Int   int64
	Real  float64
	Bytes string
}

// OfInt returns an integer.
func OfInt(n int64) Value { return Value{Type: Integer, Int: n} }

// OfFloat returns a floating-point number.
func OfFloat(x float64) Value { return Value{Type: Float, Real: x} }

// OfText returns text.
func OfText(text string) Value { return Value{Type: Text, Bytes: text} }

// Keep returns a copy of a batch's value that outlasts the batch.
func (v Value) Keep() Value {
	v.Bytes = strings.Clone(v.Bytes)
	return v
}

// canonical returns a whole float as an integer.
func (v Value) canonical() Value {
	if v.Type == Float && v.Real == math.Trunc(v.Real) && math.Abs(v.Real) < math.MaxInt64 {
		return OfInt(int64(v.Real))
	}
	return v
}

// Equals reports whether two values are the same to SQL's IS, with no affinity and no collation.
func (v Value) Equals(other Value) bool { return v.canonical() == other.canonical() }

// AppendKey appends bytes that are the same only for values that [Value.Equals] finds equal.
func (v Value) AppendKey(key []byte) []byte {
	v = v.canonical()
	word := uint64(v.Int) ^ math.Float64bits(v.Real) ^ uint64(len(v.Bytes))
	key = binary.LittleEndian.AppendUint64(append(key, byte(v.Type)), word)
	return append(key, v.Bytes...)
}

// Literal returns the value as SQL, however long it is, and with its text as it is.
func (v Value) Literal() string {
	switch v.Type {
	case Integer:
		return strconv.FormatInt(v.Int, 10)
	case Float:
		return strconv.FormatFloat(v.Real, 'g', -1, 64)
	case Text:
		return "'" + strings.ReplaceAll(v.Bytes, "'", "''") + "'"
	case Blob:
		return fmt.Sprintf("x'%x'", v.Bytes)
	case Absent, Null:
	}
	return "NULL"
}

// String is [Value.Literal] for a message. It cuts a long value short, and writes what would
// not show as an escape, as in 'F\u00a0'.
func (v Value) String() string {
	const longest = 60
	switch v.Type {
	case Text:
		text := fmt.Sprintf("%.*s", longest, v.Bytes)
		if len(text) < len(v.Bytes) {
			text += "..."
		}
		v.Bytes = escape(text, unicode.IsPrint)
	case Blob:
		v.Bytes = v.Bytes[:min(len(v.Bytes), longest/2)]
	case Absent, Integer, Float, Null:
	}
	return v.Literal()
}

// ValidUTF8 returns text that any host can read. It writes a byte that is not UTF-8 as in
// Am\xe9riques, and a NUL, at which C would stop, as \0.
func ValidUTF8(text string) string {
	if utf8.ValidString(text) && !strings.Contains(text, "\x00") {
		return text
	}
	return escape(text, func(rune) bool { return true })
}

// escape is [ValidUTF8], which also writes each character that is not to be kept as an escape.
func escape(text string, keep func(rune) bool) string {
	var escaped []byte
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			escaped = fmt.Appendf(escaped, `\x%02x`, text[0])
		case r == 0:
			escaped = append(escaped, `\0`...)
		case keep(r):
			escaped = append(escaped, text[:size]...)
		default:
			escaped = append(escaped, strings.Trim(strconv.QuoteRuneToASCII(r), "'")...)
		}
		text = text[size:]
	}
	return string(escaped)
}
