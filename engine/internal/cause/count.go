package cause

// HasMinimum reports whether some count is too few.
func (f Finding) HasMinimum() bool { return f.Needed > 0 }

// HasMaximum reports whether some count of the K rows is too many.
func (f Finding) HasMaximum() bool { return f.AtMost < f.K }

// HasTies reports whether ties at the cut leave the count, or the total, in doubt.
func (f Finding) HasTies() bool {
	return f.Fewest < f.Most || f.Total != nil && f.Total.Least != f.Total.Greatest
}

// FailsInEveryOrder reports whether the finding alone shows that no order of ties meets the rule.
func (f Finding) FailsInEveryOrder() bool {
	switch f.Cause {
	case TooFew:
		return f.Most < f.Needed
	case TooMany:
		return f.Fewest > f.AtMost
	case TotalTooLow:
		return f.Total.Greatest < f.Total.AtLeast
	case TotalTooHigh:
		return f.Total.Least > f.Total.AtMost
	case NoCountFits, NobodySelected, OutsideLimit:
		return true
	case Met, RateTooLow, OnlyTies, AlsoTies, Refused, NoKnownValue:
	}
	return false
}
