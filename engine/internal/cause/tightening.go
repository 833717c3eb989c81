package cause

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Tightening is the stricter bounds that a confidence gives to one compiled rule.
type Tightening struct {
	// Rule is the rule as it was. Its kind says which of the bounds below are set.
	Rule *rule.Rule
	// AtLeast and AtMost bound a quota's count, which can be from 0 to Places.
	AtLeast, AtMost, Places int
	// Lower and Upper bound a share or a ratio. One that did not change is nil.
	Lower, Upper *big.Rat
	// Impossible says that no counts meet the bounds.
	Impossible bool
}
