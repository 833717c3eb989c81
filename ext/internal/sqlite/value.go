package sqlite

// #include "bridge.h"
import "C"

import (
	"unsafe"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// Value is one SQL value, and Type its storage class.
type (
	Value = value.Value
	Type  = value.Type
)

// The types. Absent is that of an argument that was not given.
const Absent, Integer, Float, Text, Blob, Null = value.Absent, value.Integer, value.Float, value.Text, value.Blob, value.Null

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
