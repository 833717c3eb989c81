package fair

import (
	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairAudit is fair_audit(index, weights).
func fairAudit(c connection, call sqlite.Call) (rows sqlite.Rows, err error) {
	err = c.withWeights(call, "fair_audit(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		findings, err := s.Engine.Audit(c.conn.Context(), weights)
		rows = sqlite.Rows{Count: len(findings), Fill: func(i int, row []sqlite.Value) {
			if fillFinding(s, findings[i], row); !findings[i].OK {
				row[11] = sqlite.TextValue(s.Engine.Words().Finding(findings[i]))
			}
		}}
		return err
	})
	return rows, err
}

func fillFinding(s *index.Snapshot, found engine.Finding, row []sqlite.Value) {
	if row[0], row[9] = sqlite.TextValue(found.Name), sqlite.BoolValue(found.OK); s.Source.Rules[found.Rule].Limits != nil {
		return
	}
	if row[2], row[10] = sqlite.IntValue(found.K), nameOf(found.List); found.Group == nil {
		return
	}
	if row[1], row[3] = nameOf(found.Group), sqlite.IntValue(found.Count); found.K > 0 {
		row[4] = sqlite.FloatValue(float64(found.Count) / float64(found.K))
	}
	row[5] = sqlite.FloatValue(float64(found.Size) / float64(found.ListRows))
	row[6], row[7], row[8] = sqlite.IntValue(found.AtLeast), sqlite.IntValue(found.AtMost), sqlite.IntValue(found.Ungrouped)
	row[12], row[13] = sqlite.IntValue(found.Fewest), sqlite.IntValue(found.Most)
}

// nameOf returns the name of a group or list, or NULL for none.
func nameOf(g *engine.Group) sqlite.Value {
	if g == nil {
		return sqlite.Value{}
	}
	return sqlite.TextValue(g.Name)
}
