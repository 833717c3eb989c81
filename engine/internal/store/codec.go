package store

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// The first byte of the encoded cells. docs/architecture.md describes the rest.
const (
	intervalFormat = 1
	treeFormat     = 2
)

// Encode returns the bytes of an index's cells and functions.
func Encode(ix *Index) (cells, functions []byte) {
	for _, i := range ix.Functions.all {
		for _, w := range ix.Functions.matrix.Row(i) {
			functions = binary.LittleEndian.AppendUint64(functions, math.Float64bits(w))
		}
	}
	number := func(n int32) { cells = binary.AppendUvarint(cells, uint64(n+1)) }
	if ix.Intervals != nil {
		cells = append(cells, intervalFormat)
		for _, iv := range ix.Intervals {
			cells = binary.LittleEndian.AppendUint64(append(cells, iv.Verdict.Code()), math.Float64bits(iv.end))
			number(iv.first)
			number(iv.last)
		}
		return cells, functions
	}
	tree := ix.Tree
	if cells = append(cells, treeFormat); tree == nil {
		tree, _ = new(Draft).Flatten()
	}
	for id := range tree.nodes {
		v, by, link := tree.Node(int32(id))
		switch cells = append(cells, by.Axis<<4|v.Code()<<2|byte(by.Kind)); by.Kind {
		case proof.NoSplit:
			number(link)
		case proof.ByExchange:
			number(by.A)
			number(by.B)
		}
	}
	return cells, functions
}

// Decode returns the index that [Encode] wrote, and aborts on bytes that it cannot have.
// It calls items, for the number of the table's items, only if the index is a tree.
func Decode(columns int, cells, functions []byte, items func() int) *Index {
	ix := Empty(columns)
	ix.Functions = Functions{decodeDirections(columns, functions)}
	switch r := (&reader{cells}); r.bytes(1)[0] {
	case intervalFormat:
		require(columns == 2, "intervals without two columns")
		ix.Intervals = r.intervals(ix.Functions.Len())
	case treeFormat:
		ix.Tree = r.tree(columns, ix.Functions.Len(), items())
	default:
		refuse("unknown kind of cells")
	}
	return ix
}

// DecodeHints returns an index that has the functions of another as its hints.
func DecodeHints(columns int, functions []byte) *Index {
	ix := Empty(columns)
	ix.Hints = decodeDirections(columns, functions)
	return ix
}

func require(ok bool, fault string) {
	if !ok {
		refuse(fault)
	}
}

// refuse stands apart so that require is inlined.
func refuse(fault string) { work.Abort(fmt.Errorf("%w (%s)", proof.ErrDamaged, fault)) }

func decodeDirections(columns int, data []byte) Directions {
	require(len(data)%(8*columns) == 0, "a function cut short")
	d, r := newDirections(columns, len(data)/(8*columns)), reader{data}
	for _, i := range d.all {
		w := d.matrix.Row(i)
		for j := range w {
			w[j] = r.float()
		}
		require(slices.Min(w) >= 0 && math.Abs(geom.Dot(w, w)-1) < 1e-9, "a function that is no unit vector")
	}
	return d
}

type reader struct{ rest []byte }

func (r *reader) bytes(n int) []byte {
	require(len(r.rest) >= n, "cut short")
	taken := r.rest[:n]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(r.bytes(8))) }

// number reads a number from least to below limit.
func (r *reader) number(least int32, limit int) int32 {
	n, size := binary.Uvarint(r.rest)
	require(size > 0 && n <= uint64(limit) && int32(n)-1 >= least, "a number out of range")
	r.rest = r.rest[size:]
	return int32(n) - 1
}

func (r *reader) intervals(functions int) (all Intervals) {
	end := 0.0
	for len(r.rest) > 0 {
		code := r.bytes(1)[0]
		iv := Interval{Verdict: proof.StoredVerdict(code), end: r.float()}
		require(iv.Verdict.Code() == code && iv.end >= end, "intervals out of order")
		least := int32(none)
		if iv.Verdict.Satisfactory() {
			least = 0
		}
		iv.first, iv.last = r.number(least, functions), r.number(least, functions)
		all, end = append(all, iv), iv.end
	}
	require(math.IsInf(end, 1), "intervals that end early")
	return all
}

func (r *reader) tree(columns, functions, items int) *Tree {
	t := &Tree{nodes: make([]node, 0, 1+len(r.rest)*2/3)} // a leaf takes two bytes or more
	for next, levelEnd, depth := int32(1), int32(1), 0; int32(len(t.nodes)) < next; {
		if int32(len(t.nodes)) == levelEnd {
			levelEnd, depth = next, depth+1
		}
		tag := r.bytes(1)[0]
		n := node{kind: proof.SplitKind(tag & 3), axis: tag >> 4, verdict: proof.StoredVerdict(tag >> 2), link: next}
		require(int(n.axis) < columns && depth <= proof.MaxDepth+1 && next < 2*MaxCells, "a cell out of range")
		require(n.kind == proof.NoSplit || n.verdict.Mixed() && (n.kind == proof.ByFaces) == (depth == 0), "a split out of place")
		switch n.kind {
		case proof.NoSplit:
			n.link = r.number(none, functions)
		case proof.ByFaces:
			next += int32(columns)
		case proof.ByAxis:
			next += 2
		case proof.ByExchange:
			t.exchanges = append(t.exchanges, nodeExchange{int32(len(t.nodes)), r.number(0, items), r.number(0, items)})
			next += 2
		}
		t.nodes = append(t.nodes, n)
	}
	require(len(r.rest) == 0, "bytes after the last cell")
	return t
}
