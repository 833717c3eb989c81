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
			functions = appendFloat(functions, w)
		}
	}
	if ix.Intervals != nil {
		return encodeIntervals(ix.Intervals), functions
	}
	tree := ix.Tree
	if tree == nil {
		tree, _ = new(Draft).Flatten()
	}
	return encodeTree(tree), functions
}

// appendNumber writes a number that is at least -1.
func appendNumber(data []byte, n int32) []byte { return binary.AppendUvarint(data, uint64(n+1)) }

func appendFloat(data []byte, x float64) []byte {
	return binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
}

func encodeIntervals(all Intervals) []byte {
	cells := []byte{intervalFormat}
	for _, iv := range all {
		cells = append(cells, iv.Verdict.Code())
		cells = appendFloat(cells, iv.end)
		cells = appendNumber(cells, iv.first)
		cells = appendNumber(cells, iv.last)
	}
	return cells
}

func encodeTree(tree *Tree) []byte {
	cells := []byte{treeFormat}
	for id := range tree.nodes {
		verdict, by, link := tree.Node(int32(id))
		cells = append(cells, by.Axis<<4|verdict.Code()<<2|byte(by.Kind))
		switch by.Kind {
		case proof.NoSplit:
			cells = appendNumber(cells, link)
		case proof.ByExchange:
			cells = appendNumber(cells, by.A)
			cells = appendNumber(cells, by.B)
		case proof.ByFaces, proof.ByAxis: // the first byte says it all
		}
	}
	return cells
}

// Decode returns the index that [Encode] wrote, and aborts on bytes that Encode cannot have written.
// It calls items, for the number of the table's items, only if the index is a tree.
func Decode(columns int, cells, functions []byte, items func() int) *Index {
	ix := Empty(columns)
	ix.Functions = Functions{decodeDirections(columns, functions)}
	r := &reader{rest: cells}
	switch r.bytes(1)[0] {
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

// require aborts unless ok, and says that the index is damaged.
func require(ok bool, fault string) {
	if !ok {
		refuse(fault)
	}
}

// refuse stands apart so that require is inlined.
func refuse(fault string) { work.Abort(fmt.Errorf("%w (%s)", proof.ErrDamaged, fault)) }

func decodeDirections(columns int, data []byte) Directions {
	require(len(data)%(8*columns) == 0, "a function cut short")
	d := newDirections(columns, len(data)/(8*columns))
	r := reader{rest: data}
	for _, i := range d.all {
		w := d.matrix.Row(i)
		for j := range w {
			w[j] = r.float()
		}
		require(slices.Min(w) >= 0 && math.Abs(geom.Dot(w, w)-1) < 1e-9, "a function that is no unit vector")
	}
	return d
}

// reader takes values from the front of some bytes, and aborts if they are not there.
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
		iv.first = r.number(least, functions)
		iv.last = r.number(least, functions)
		all = append(all, iv)
		end = iv.end
	}
	require(math.IsInf(end, 1), "intervals that end early")
	return all
}

func (r *reader) tree(columns, functions, items int) *Tree {
	t := &Tree{nodes: make([]node, 0, 1+len(r.rest)*2/3)} // a leaf takes two bytes or more
	next := int32(1)                                      // the number of the next child to be announced
	levelEnd := next                                      // the first node of the next level
	depth := 0
	for int32(len(t.nodes)) < next {
		if int32(len(t.nodes)) == levelEnd {
			levelEnd = next
			depth++
		}
		tag := r.bytes(1)[0]
		n := node{kind: proof.SplitKind(tag & 3), axis: tag >> 4, verdict: proof.StoredVerdict(tag >> 2), link: next}
		require(int(n.axis) < columns && depth <= proof.MaxDepth+1 && next < 2*MaxCells, "a cell out of range")
		if n.kind != proof.NoSplit { // only a mixed cell is split, and only the root is split into faces
			require(n.verdict.Mixed() && (n.kind == proof.ByFaces) == (depth == 0), "a split out of place")
		}
		switch n.kind {
		case proof.NoSplit:
			n.link = r.number(none, functions)
		case proof.ByFaces:
			next += int32(columns)
		case proof.ByAxis:
			next += 2
		case proof.ByExchange:
			a := r.number(0, items)
			b := r.number(0, items)
			t.exchanges = append(t.exchanges, nodeExchange{node: int32(len(t.nodes)), a: a, b: b})
			next += 2
		}
		t.nodes = append(t.nodes, n)
	}
	require(len(r.rest) == 0, "bytes after the last cell")
	return t
}
