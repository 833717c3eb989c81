package index

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// limited is a snapshot's index under the limits in a text.
type limited struct {
	text   string
	engine *engine.Index
}

// keptLimits is how many of those a snapshot keeps. It keeps none with more than keptLimitsColumns, where
// a search takes far longer than parsing, and leaves scratch space behind.
const (
	keptLimits        = 4
	keptLimitsColumns = 2
)

// WithLimits returns the index under the limits in a text, which may be blank.
func (s *Snapshot) WithLimits(text string) (*engine.Index, error) {
	if text == "" {
		return s.Engine, nil
	}
	if at := slices.IndexFunc(s.limited, func(l limited) bool { return l.text == text }); at >= 0 {
		return s.limited[at].engine, nil
	}
	limits, err := sql.ParseLimitsInPoints(text, s.Source.Scoring, s.Engine.Total())
	if limits == nil || err != nil {
		return s.Engine, err
	}
	ix, err := s.Engine.With(limits...)
	if err != nil || len(s.Source.Scoring) > keptLimitsColumns {
		return ix, err
	}
	if len(s.limited) == keptLimits {
		s.limited = slices.Delete(s.limited, 0, 1)
	}
	s.limited = append(s.limited, limited{text: text, engine: ix})
	return ix, nil
}
