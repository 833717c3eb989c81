package cause

// Change is why an answer differs from its query.
type Change struct {
	// Findings are those of the query.
	Findings []Finding
	// Rounded says that the answer had to have so many Digits.
	Rounded bool
	Digits  int
	// OnlySettlesTies says that the answer is so near that it does no more than order tied rows.
	OnlySettlesTies bool
	// PartedAtMark counts the rows that tie with a pass mark under the query, and that the answer
	// passes only by leaving out.
	PartedAtMark int
}
