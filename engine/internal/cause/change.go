package cause

// Rounding is the steps in which an answer's weights must be. The zero value is none.
type Rounding struct {
	Step float64
	// ByDigits says that the step was asked for as so many Digits.
	ByDigits bool
	Digits   int
}

// IsSet reports whether the weights must be in steps.
func (r Rounding) IsSet() bool { return r.Step > 0 }

// Change is why an answer differs from its query.
type Change struct {
	// Findings are those of the query.
	Findings []Finding
	Rounding Rounding
	// OnlySettlesTies says that the answer is so near that it does no more than order tied rows.
	OnlySettlesTies bool
	// PartedAtMark counts the rows that tie with a pass mark under the query, and that the answer
	// passes only by leaving out.
	PartedAtMark int
}
