package engine

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// ErrDamaged is wrapped by errors about stored data that no build wrote.
var ErrDamaged = errors.New("the stored index is damaged")

// The first byte of the encoded cells. docs/architecture.md describes the rest.
const (
	intervalFormat = 1
	treeFormat     = 2
)

// Encode returns the index's cells and functions, for [Decode]. They hold no rows.
func (ix *Index) Encode() (cells, functions []byte) {
	for _, i := range ix.functions.all {
		for _, w := range ix.functions.Row(i) {
			functions = binary.LittleEndian.AppendUint64(functions, math.Float64bits(w))
		}
	}
	number := func(n int32) { cells = binary.AppendUvarint(cells, uint64(n+1)) }
	if ix.intervals != nil {
		cells = append(cells, intervalFormat)
		for _, iv := range ix.intervals {
			cells = binary.LittleEndian.AppendUint64(append(cells, byte(iv.state)), math.Float64bits(iv.end))
			number(iv.first)
			number(iv.last)
		}
		return cells, functions
	}
	cells = append(cells, treeFormat)
	nodes := ix.nodes
	if nodes == nil {
		nodes = []node{{link: none}}
	}
	for id, n := range nodes {
		switch cells = append(cells, n.axis<<4|byte(n.state)<<2|byte(n.kind)); n.kind {
		case noCut:
			number(n.link)
		case exchangeCut:
			by := ix.cutOf(int32(id))
			number(by.a)
			number(by.b)
		}
	}
	return cells, functions
}

// Decode returns the index that [Index.Encode] wrote. The caller vouches that the
// table, the oracle and the bytes are those of the build: Decode refuses bytes
// that make no sense, but does not prove the cells again.
func Decode(ctx context.Context, table *Table, oracle Oracle, cells, functions []byte) (*Index, error) {
	ix, err := newIndex(table, oracle)
	if err != nil {
		return nil, err
	}
	err = guard(func() {
		ix.functions = decodeFunctions(len(table.columns), functions)
		switch r := (&reader{cells}); r.bytes(1)[0] {
		case intervalFormat:
			ix.decodeIntervals(r)
		case treeFormat:
			ix.decodeTree(r, len(ix.ready(ctx).items))
		default:
			require(false, "unknown kind of cells")
		}
	})
	if err != nil {
		return nil, err
	}
	return ix, nil
}

// DecodeHints returns an index of rows that have changed since [Index.Encode] wrote
// the functions. It takes those only as hints of where to look, so its answers are
// as right as a built index's, and slower. The functions may be nil.
func DecodeHints(table *Table, oracle Oracle, functions []byte) (*Index, error) {
	ix, err := newIndex(table, oracle)
	if err != nil {
		return nil, err
	}
	if err := guard(func() { ix.hints = decodeFunctions(len(table.columns), functions) }); err != nil {
		return nil, err
	}
	return ix, nil
}

func require(ok bool, fault string) {
	if !ok {
		refuse(fault)
	}
}

// refuse stands apart so that require is inlined.
func refuse(fault string) { panic(abort{fmt.Errorf("%w (%s)", ErrDamaged, fault)}) }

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

func decodeFunctions(columns int, data []byte) functions {
	require(len(data)%(8*columns) == 0, "a function cut short")
	f, r := newFunctions(columns, make([][]float64, len(data)/(8*columns))), reader{data}
	for _, i := range f.all {
		w := f.Row(i)
		for j := range w {
			w[j] = r.float()
		}
		require(slices.Min(w) >= 0 && math.Abs(geom.Dot(w, w)-1) < 1e-9, "a function that is no unit vector")
	}
	return f
}

func (ix *Index) decodeIntervals(r *reader) {
	require(len(ix.table.columns) == 2, "intervals without two columns")
	end := 0.0
	for len(r.rest) > 0 {
		iv := interval{state: State(r.bytes(1)[0]), end: r.float()}
		require(iv.state <= firm && iv.end >= end, "intervals out of order")
		least := int32(none)
		if iv.state.holds() {
			least = 0
		}
		iv.first, iv.last = r.number(least, ix.functions.len()), r.number(least, ix.functions.len())
		ix.intervals, end = append(ix.intervals, iv), iv.end
	}
	require(math.IsInf(end, 1), "intervals that end early")
}

func (ix *Index) decodeTree(r *reader, items int) {
	d := len(ix.table.columns)
	ix.nodes = make([]node, 0, 1+len(r.rest)*2/3) // a leaf takes two bytes or more
	for next, levelEnd, depth := int32(1), int32(1), 0; int32(len(ix.nodes)) < next; {
		if int32(len(ix.nodes)) == levelEnd {
			levelEnd, depth = next, depth+1
		}
		tag := r.bytes(1)[0]
		n := node{kind: cutKind(tag & 3), axis: tag >> 4, state: State(tag >> 2 & 3), link: next}
		require(int(n.axis) < d && depth <= maxDepth+1 && next < 2*MaxCells, "a cell out of range")
		require(n.kind == noCut || n.state == Mixed && (n.kind == faceCut) == (depth == 0), "a cut out of place")
		switch n.kind {
		case noCut:
			n.link = r.number(none, ix.functions.len())
		case faceCut:
			next += int32(d)
		case axisCut:
			next += 2
		case exchangeCut:
			ix.exchanges = append(ix.exchanges, nodeExchange{int32(len(ix.nodes)), r.number(0, items), r.number(0, items)})
			next += 2
		}
		ix.nodes = append(ix.nodes, n)
	}
	require(len(r.rest) == 0, "bytes after the last cell")
}
