package table

// scope says which of the candidates a table's queries read. Without the option eligible, all are ranked.
type scope uint8

const (
	rankedRows scope = iota
	allRows
	ineligibleRows
)

// Eligible returns the condition of the option eligible, in parentheses, or "".
func (t *Table) Eligible() string {
	if t.eligible == nil {
		return ""
	}
	return "(" + t.eligible.Group[0].SQL + ")"
}

// WithIneligible returns the table whose queries read all the candidates, and not only those that are ranked.
func (t *Table) WithIneligible() *Table {
	all := *t
	all.scope = allRows
	return &all
}

// OnlyIneligible returns the table whose queries read just the candidates that the option eligible knocks out.
func (t *Table) OnlyIneligible() *Table {
	out := *t
	out.scope = ineligibleRows
	return &out
}

// BeforeEligible returns the table whose queries read the rows that the option eligible is tried on.
func (t *Table) BeforeEligible() *Table { return t.WithIneligible().WithSkipped() }

// ifEligible returns SQL that has one value for an eligible row, and another for any other.
func (t *Table) ifEligible(then, otherwise string) string {
	return "CASE WHEN " + t.Eligible() + " THEN " + then + " ELSE " + otherwise + " END"
}
