package fair

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// For each outer row of a join, SQLite works out the inner table's arguments again, and
// scans it again. This file keeps that from repeating a search or a ranking.

// keyedRows are rows that each stand for one of a snapshot's, and have its key.
type keyedRows struct {
	sqlite.Rows
	snapshot *index.Snapshot
	// place returns which of them stands for one of the snapshot's rows, or -1.
	place func(row int) int
}

// lookup is the rows that a cursor looks keys up in.
type lookup struct {
	keyedRows
	// asked are the arguments that made them, and shown the same with their defaults.
	asked, shown []sqlite.Value
	moment       index.Moment
	finder       *source.Finder
}

// byKey serves a table with a column of keys. Look-ups in one run of a statement share their rows.
func (c connection) byKey(scan func(sqlite.Call) (keyedRows, error)) sqlite.TableFunction {
	return func(call sqlite.Call) (sqlite.Rows, error) {
		l := &lookup{}
		if source.LooksUp(call.Comparisons) {
			l = sqlite.Kept[lookup](call.Run)
		}
		lasts, err := l.moment.Lasts(call.Run)
		if err == nil && (!lasts || !slices.Equal(l.asked, call.Arguments)) {
			err = c.fill(l, call, scan)
		}
		if err != nil {
			return sqlite.Rows{}, err
		}
		copy(call.Arguments, l.shown)
		found, narrowed, err := l.finder.Find(call.Comparisons)
		if !narrowed {
			return l.Rows, err
		}
		places := found[:0]
		for _, row := range found {
			if place := l.place(row); place >= 0 {
				places = append(places, place)
			}
		}
		slices.Sort(places)
		places = slices.Compact(places)
		return sqlite.Rows{Count: len(places), Only: places, Fill: l.Fill}, err
	}
}

// fill makes a lookup's rows anew.
func (c connection) fill(l *lookup, call sqlite.Call, scan func(sqlite.Call) (keyedRows, error)) (err error) {
	*l = lookup{asked: slices.Clone(call.Arguments)}
	if l.keyedRows, err = scan(call); err != nil {
		return err
	}
	l.shown, l.finder = slices.Clone(call.Arguments), source.NewFinder(l.snapshot.Source, l.snapshot.Rows)
	if source.LooksUp(call.Comparisons) {
		l.moment, err = c.keeper.Moment(l.snapshot.Source.Entry().Database, call.Run)
	}
	return err
}

// result is what a function returned for some arguments.
type result struct {
	arguments []sqlite.Value
	value     sqlite.Value
	moment    index.Moment
}

// keptResults is how many rankings a join can have, each with a call for its weights.
const keptResults = 16

// once makes a function of the form f([index,] ...) answer the same call only once in a run of
// a statement, unless the rows change. It can serve only one function, since all share a run.
func (c connection) once(function sqlite.Function) sqlite.Function {
	return func(call sqlite.Call) (sqlite.Value, error) {
		kept := sqlite.Kept[[]result](call.Run)
		if at := slices.IndexFunc(*kept, func(r result) bool { return slices.Equal(r.arguments, call.Arguments) }); at >= 0 {
			if current, err := (*kept)[at].moment.IsCurrent(call.Run); current || err != nil {
				return (*kept)[at].value, err
			}
			*kept = slices.Delete(*kept, at, at+1)
		}
		value, err := function(call)
		if err != nil {
			return value, err
		}
		name, _, _ := splitArguments(call, "", math.MaxInt) // which the function has accepted
		database, err := c.keeper.DatabaseOf(name, call.Run)
		if err != nil {
			return value, err
		}
		moment, err := c.keeper.Moment(database, call.Run)
		*kept = append((*kept)[max(0, len(*kept)+1-keptResults):], result{call.Arguments, value, moment})
		return value, err
	}
}
