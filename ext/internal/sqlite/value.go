package sqlite

// #include "bridge.h"
import "C"

import (
	"fmt"
	"strconv"
	"strings"
	"unsafe"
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

// IntValue returns an integer.
func IntValue[T int | int64](n T) Value { return Value{Type: Integer, Int: int64(n)} }

// FloatValue returns a floating-point number.
func FloatValue(x float64) Value { return Value{Type: Float, Real: x} }

// TextValue returns text.
func TextValue(s string) Value { return Value{Type: Text, Bytes: s} }

// BlobValue returns a blob.
func BlobValue(b []byte) Value { return Value{Type: Blob, Bytes: string(b)} }

// BoolValue returns 1 or 0.
func BoolValue(b bool) Value {
	if b {
		return IntValue(1)
	}
	return IntValue(0)
}

// String returns the value as a SQL literal for a message, cut short if it is long.
func (v Value) String() string {
	const longest = 60
	switch v.Type {
	case Integer:
		return strconv.FormatInt(v.Int, 10)
	case Float:
		return strconv.FormatFloat(v.Real, 'g', -1, 64)
	case Text:
		text := fmt.Sprintf("%.*s", longest, v.Bytes)
		if len(text) < len(v.Bytes) {
			text += "..."
		}
		return "'" + strings.NewReplacer("'", "''", "\x00", `\0`).Replace(text) + "'"
	case Blob:
		return fmt.Sprintf("x'%.*x'", longest/2, v.Bytes)
	}
	return "NULL"
}

// readArguments copies the arguments of a call.
func readArguments(to []Value, from *C.fair_value) {
	for i, v := range unsafe.Slice(from, len(to)) {
		to[i] = Value{Type: Type(v._type), Int: int64(v.integer), Real: float64(v.real)}
		if v.size > 0 {
			to[i].Bytes = C.GoStringN(v.bytes, v.size)
		}
	}
}
