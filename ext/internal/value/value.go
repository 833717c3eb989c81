// Package value is one SQL value in Go, which package sqlite hands on under its own name.
//
// It promises that a value prints as a short SQL literal. It needs no database.
package value

import (
	"fmt"
	"strconv"
	"strings"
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

// Keep returns a copy of a batch's value that outlasts the batch.
func (v Value) Keep() Value {
	v.Bytes = strings.Clone(v.Bytes)
	return v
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
