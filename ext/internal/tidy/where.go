package tidy

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
)

// CheckWhere refuses a where option that would misread a value. It looks at the rows that
// the option leaves out too, since a misreading is what could leave one out.
func CheckWhere(t *table.Table) error {
	where, whole := t.Definition().Where, t.WithoutWhere()
	if where == nil {
		return nil
	}
	if err := checkRules(whole, *where); err != nil {
		return err
	}
	return CheckGuards(whole, *where)
}

// RefuseEmpty returns the error for a table in which no row is considered.
func RefuseEmpty(t *table.Table) error {
	if where, whole := t.Definition().Where, t.WithoutWhere(); where != nil {
		rows, err := t.Conn.Query("SELECT 1 FROM " + t.SQL() + " WHERE " + whole.Considered() + " LIMIT 1")
		if err != nil {
			return err
		}
		if rows != nil {
			present, err := DescribeValues(whole, where.Group)
			if err != nil {
				return err
			}
			return fmt.Errorf("%s leaves no row of %s to rank: correct it; %s", where.Text, t.Name, present)
		}
	}
	if damage := t.ImportDamage(); damage != "" {
		return fmt.Errorf("%s is empty: %s", t.Name, damage)
	}
	return fmt.Errorf("%s is empty: there are no rows to rank, so insert some first", t.Name)
}
