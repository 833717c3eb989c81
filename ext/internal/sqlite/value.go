package sqlite

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

type (
	// Value is one SQL value. It is declared apart, for the packages that compile without cgo.
	Value = value.Value
	// Type is a value's storage class.
	Type = value.Type
)

// The types. Absent is that of an argument that was not given.
const (
	Absent  = value.Absent
	Integer = value.Integer
	Float   = value.Float
	Text    = value.Text
	Blob    = value.Blob
	Null    = value.Null
)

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

// readArguments copies the arguments of a call.
func readArguments(to []Value, from *C.fair_value) {
	for i, v := range unsafe.Slice(from, len(to)) {
		to[i] = Value{Type: Type(v._type), Int: int64(v.integer), Real: float64(v.real)}
		if v.size > 0 {
			to[i].Bytes = C.GoStringN(v.bytes, v.size)
		}
	}
}

// chars lends C the bytes of s, which have no terminator, for one call.
func chars(s string) *C.char { return (*C.char)(unsafe.Pointer(unsafe.StringData(s))) }

// terminated is chars with a terminator.
func terminated(s string) *C.char { return chars(s + "\x00") }

func flag(b bool) C.int { return C.int(BoolValue(b).Int) }
