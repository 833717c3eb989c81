package fair

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// signature says what a function takes after the index, which a call may leave out.
type signature struct {
	// usage shows a call, for errors.
	usage string
	// least and most bound the number of arguments after the index.
	least, most int
	// spread says that the arguments are one set of weights: a number each, or one JSON text.
	// There may then be any number, since the engine says how many it needs.
	spread bool
	// ownIndex says that the table is itself the index, so that no argument names one.
	ownIndex bool
}

// arguments are those of one call.
type arguments struct {
	// index is absent if the call leaves it out.
	index sqlite.Value
	rest  []sqlite.Value
}

// places returns the most arguments that a table of this signature takes.
func (s signature) places() int {
	if s.ownIndex {
		return engine.MaxColumns
	}
	return 1 + s.most
}

// bind tells a call's index from its other arguments.
func (s signature) bind(values []sqlite.Value) (args arguments, err error) {
	for len(values) > 0 && values[len(values)-1].Type == sqlite.Absent {
		values = values[:len(values)-1]
	}
	args.rest = values
	if s.startsWithIndex(values) {
		args = arguments{index: values[0], rest: values[1:]}
	}
	switch {
	case len(args.rest) < s.least:
		return args, fmt.Errorf("too few arguments: write %s", s.usage)
	case len(args.rest) > engine.MaxColumns && s.ownIndex:
		return args, fmt.Errorf("over %d weights, which is the limit: give one per scoring column", engine.MaxColumns)
	case len(args.rest) > s.most && !s.spread:
		return args, fmt.Errorf("too many arguments: write %s", s.usage)
	}
	return args, nil
}

// startsWithIndex reports whether the first of some arguments names the index.
func (s signature) startsWithIndex(values []sqlite.Value) bool {
	if s.ownIndex || len(values) == 0 {
		return false
	}
	first := values[0]
	_, isNumber := number.Of(first)
	switch {
	case len(values) > s.most && !s.spread:
		return true
	case first.Type != sqlite.Text || isNumber:
		return false
	case !looksLikeJSON(first):
		return true
	case len(values) == 1:
		return false
	case s.spread: // where JSON can only stand alone
		return true
	}
	// SQL may quote a name in brackets, as in [my index].
	_, _, notName := sql.ParseName(first.Bytes)
	return notName == nil && !json.Valid([]byte(first.Bytes))
}

func looksLikeJSON(v sqlite.Value) bool {
	text := strings.TrimLeft(v.Bytes, number.Spaces)
	return v.Type == sqlite.Text && (strings.HasPrefix(text, "[") || strings.HasPrefix(text, "{"))
}

// use binds a function's arguments, and calls work with today's snapshot of the index that they name.
func (c connection) use(call sqlite.Call, s signature, work func(*index.Snapshot, []sqlite.Value) error) error {
	args, err := s.bind(call.Arguments)
	if err != nil {
		return err
	}
	return c.indexes.Use(args.index, call.Run, func(today *index.Snapshot) error { return work(today, args.rest) })
}

// useWithWeights calls work with the snapshot of an index, and the weights that are all its other arguments.
func (c connection) useWithWeights(
	call sqlite.Call, args arguments, work func(*index.Snapshot, []float64) error,
) error {
	return c.indexes.Use(args.index, call.Run, func(s *index.Snapshot) error {
		weights, err := readWeights(s.Source, args.rest...)
		if err != nil {
			return err
		}
		return work(s, weights)
	})
}
