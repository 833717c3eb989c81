package source

import (
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// readTops returns the number of places that a rule's TOP (expression) gives each of its lists, or
// the whole table if those are nil. Every candidate of a list, eligible or not, must give the same.
func readTops(t *table.Table, rule sql.Rule, lists *grouping) ([]int, error) {
	q := table.Query{Select: []string{"(" + rule.Top.SQL + ")"}, InKeyOrder: true}
	for _, e := range rule.Per {
		q.Select = append(q.Select, "("+e.SQL+")")
	}
	byList := map[*engine.Group]float64{}
	first := map[*engine.Group]sqlite.Value{}
	var encoded []byte
	err := t.WithIneligible().Each(q, func(row []sqlite.Value) error {
		var list *engine.Group
		if lists != nil {
			encoded = encoded[:0]
			for _, v := range row[1:] {
				encoded = v.AppendKey(encoded)
			}
			list = lists.byValue[string(encoded)]
		}
		top, isNumber := number.Of(row[0])
		switch known := byList[list]; {
		case !isNumber || top < 1 || top != math.Floor(top) || math.IsInf(top, 0):
			return fmt.Errorf("k is %v%s: make %s a whole number, 1 or more, in every row",
				row[0], inList(list), rule.Top.Text)
		case known == 0:
			byList[list] = top
			first[list] = row[0].Keep()
		case known != top:
			return fmt.Errorf("k is both %v and %v%s: make %s the same in every row of a list%s",
				first[list], row[0], inList(list), rule.Top.Text, perCure(list))
		}
		return nil
	})
	members := []*engine.Group{nil}
	if lists != nil {
		members = lists.groups
	}
	tops := make([]int, len(members))
	for i, list := range members {
		tops[i] = int(min(byList[list], math.MaxInt32))
	}
	return tops, err
}

func inList(list *engine.Group) string {
	if list == nil {
		return ""
	}
	return " in the list " + sqlite.TextValue(list.Name).String()
}

func perCure(list *engine.Group) string {
	if list == nil {
		return ", and name the lists with PER"
	}
	return ""
}
