package store

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// These bytes are written by hand from "The bytes of stored format 1" in docs/architecture.md.
const (
	zero     = "\x00\x00\x00\x00\x00\x00\x00\x00"
	one      = "\x00\x00\x00\x00\x00\x00\xf0\x3f"
	infinity = "\x00\x00\x00\x00\x00\x00\xf0\x7f"

	// The two axes, as functions of two columns.
	axes = one + zero + zero + one
	// Violating up to a slope of 1, and then satisfactory, with both functions.
	twoIntervals = "\x01" + "\x02" + one + "\x00\x00" + "\x01" + infinity + "\x01\x02"
	// The root; a face that is halved on axis 1, and one that is cut where items 0 and 2 swap; their four leaves.
	smallTree = "\x02" + "\x01" + "\x12" + "\x03\x01\x03" + "\x08\x00" + "\x0c\x01" + "\x00\x00" + "\x04\x02"
)

// The verdicts, by their stored codes.
var (
	mixed        = proof.StoredVerdict(0)
	satisfactory = proof.StoredVerdict(1)
	violating    = proof.StoredVerdict(2)
	throughout   = proof.StoredVerdict(3)
)

// decode reads an index of a table with three items.
func decode(columns int, cells, functions string) (ix *Index, err error) {
	err = work.Guard(func() { ix = Decode(columns, []byte(cells), []byte(functions), func() int { return 3 }) })
	return ix, err
}

func TestTheBytesAreThoseOfTheManual(t *testing.T) {
	first := proof.StoredWitness([]float64{1, 0})
	second := proof.StoredWitness([]float64{0, 1})
	var intervals IntervalDraft
	intervals.Add(violating, []float64{1, 1}, [2]proof.Witness{})
	intervals.Add(satisfactory, []float64{0, 1}, [2]proof.Witness{first, second})

	draft := Draft{Split: proof.Split{Kind: proof.ByFaces}, Children: []Draft{
		{
			Split:    proof.Halve(1),
			Children: []Draft{{Verdict: violating}, {Verdict: throughout, Function: first}},
		},
		{
			Split:    proof.Split{Kind: proof.ByExchange, A: 0, B: 2},
			Children: []Draft{{Verdict: mixed}, {Verdict: satisfactory, Function: second}},
		},
	}}
	tree, found := draft.Flatten()

	for want, ix := range map[string]*Index{
		twoIntervals: intervals.Index(),
		smallTree:    {Tree: tree, Functions: NewFunctions(2, found)},
	} {
		cells, functions := Encode(ix)
		if string(cells) != want || string(functions) != axes {
			t.Errorf("wrote %x and %x, want %x and %x", cells, functions, want, axes)
		}
		read, err := decode(2, want, axes)
		if err != nil {
			t.Fatal(err)
		}
		again, _ := Encode(read)
		if !bytes.Equal(again, cells) || !slices.Equal(read.Functions.At(1).Weights(), second.Weights()) {
			t.Errorf("%x is read back as %x, with the functions %v", cells, again, read.Functions)
		}
	}
}

func TestBytesThatMakeNoSenseAreRefused(t *testing.T) {
	refuses := func(want string, columns int, cells, functions string) {
		t.Helper()
		_, err := decode(columns, cells, functions)
		if !errors.Is(err, proof.ErrDamaged) || !strings.Contains(err.Error(), want) {
			t.Errorf("%x with %x gives %v, want %q", cells, functions, err, want)
		}
	}
	for _, cells := range []string{twoIntervals, smallTree} {
		for n := range len(cells) {
			refuses("", 2, cells[:n], axes)
		}
		refuses("a number out of range", 2, cells, one+zero)
		refuses("a function cut short", 2, cells, axes+one)
		refuses("no unit vector", 2, cells, axes+one+one)
	}
	refuses("unknown kind", 2, "\x03", axes)
	refuses("without two columns", 3, twoIntervals, "")
	refuses("out of order", 2, twoIntervals+"\x02"+one+"\x00\x00", axes)
	refuses("a number out of range", 2, "\x01\x01"+infinity+"\x00\x00", axes)
	refuses("after the last cell", 2, smallTree+"\x00", axes)
	refuses("a split out of place", 2, strings.Replace(smallTree, "\x12", "\x01", 1), axes)
	refuses("a cell out of range", 2, strings.Replace(smallTree, "\x12", "\x22", 1), axes)
	refuses("a number out of range", 2, strings.Replace(smallTree, "\x03\x01\x03", "\x03\x01\x04", 1), axes)
}
