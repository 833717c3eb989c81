package token

// Closers returns, for each opening parenthesis and each CASE, the index of the token that
// closes it. For any other token, or one that nothing closes, it has the token's own index.
func Closers(tokens []Token) []int {
	closers := make([]int, len(tokens))
	var open []int
	for i, t := range tokens {
		closers[i] = i
		if t.Is(")") {
			for len(open) > 0 && !tokens[open[len(open)-1]].Is("(") {
				open = open[:len(open)-1]
			}
		}
		last := len(open) - 1
		switch {
		case t.Is("(", "CASE"):
			open = append(open, i)
		// After an operator, end is a column's name.
		case last >= 0 && (t.Is(")") || t.Is("END") && tokens[open[last]].Is("CASE") && endsTerm(tokens[i-1])):
			closers[open[last]] = i
			open = open[:last]
		}
	}
	return closers
}

func endsTerm(t Token) bool {
	return t.Is(")") || t.Kind != Symbol && !t.Is("CASE", "WHEN", "THEN", "ELSE", "AND", "OR", "NOT", "IS", "BETWEEN")
}
