package fair

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/reason"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairAudit is fair_audit(index, weights).
func fairAudit(c connection, call sqlite.Call) (rows sqlite.Rows, err error) {
	err = c.withWeights(call, "fair_audit(index, weights)", 1, func(s *index.Snapshot, weights []float64) error {
		findings, err := s.Engine.Audit(c.conn.Context(), weights)
		lines, reasons := auditLines(s, findings), []string(nil)
		if call.Reads(1) {
			reasons = reason.New(s.Source.ScoringNames(), s.Oracle.Rules).OfFindings(findings)
		}
		rows = sqlite.Rows{Count: len(lines), Fill: func(i int, row []sqlite.Value) {
			found := findings[lines[i]]
			if fillFinding(s, found, row); reasons != nil && !found.OK {
				row[11] = sqlite.TextValue(reasons[lines[i]])
			}
		}}
		return err
	})
	return rows, err
}

// auditLines returns the findings that get a row. A limit as written may be several of the
// engine's, and shows the first of them that fails.
func auditLines(s *index.Snapshot, findings []engine.Finding) (lines []int) {
	for i := 0; i < len(findings); {
		if limits := len(limitsBehind(s, findings[i])); limits > 0 {
			broken := slices.IndexFunc(findings[i:i+limits], func(f engine.Finding) bool { return !f.OK })
			lines, i = append(lines, i+max(broken, 0)), i+limits
		} else {
			lines, i = append(lines, i), i+1
		}
	}
	return lines
}

func limitsBehind(s *index.Snapshot, found engine.Finding) []engine.Limit {
	return s.Source.Rules[s.Origins[found.Rule].Written].Limits
}

func fillFinding(s *index.Snapshot, found engine.Finding, row []sqlite.Value) {
	if row[0], row[9] = sqlite.TextValue(found.Name), sqlite.BoolValue(found.OK); limitsBehind(s, found) != nil {
		return
	}
	if row[2], row[10] = sqlite.IntValue(found.K), nameOf(found.List); found.Group == nil {
		return
	}
	if row[1], row[3] = nameOf(found.Group), sqlite.IntValue(found.Count); found.K > 0 {
		row[4] = sqlite.FloatValue(float64(found.Count) / float64(found.K))
	}
	row[5] = sqlite.FloatValue(s.Population(found.List, found.Group))
	row[6], row[7], row[8] = sqlite.IntValue(found.AtLeast), sqlite.IntValue(found.AtMost), sqlite.IntValue(s.Origins[found.Rule].Nulls)
	row[12], row[13] = sqlite.IntValue(found.Fewest), sqlite.IntValue(found.Most)
}

// nameOf returns the name of a group or list, or NULL for none.
func nameOf(g *engine.Group) sqlite.Value {
	if g == nil {
		return sqlite.Value{}
	}
	return sqlite.TextValue(g.Name)
}
