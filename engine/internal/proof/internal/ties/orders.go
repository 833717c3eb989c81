package ties

// MaxOrders is the most orders of near-ties that a black box is asked about: those
// of six rows. Weights that leave more are not satisfactory.
const MaxOrders = 720

// EachOrder calls visit with every way in which near-ties can fill the first k
// places. It stops, and returns false, when visit does, or when there are plainly
// more than MaxOrders.
func (r *Ranking) EachOrder(k int, visit func(rows []int32) bool) bool {
	next := make([]int32, len(r.Blocks)) // by block: its first row not yet placed
	for i, c := range r.Blocks {
		next[i] = c.Start
	}
	rows := make([]int32, 0, k)
	from := make([]int, 0, k) // by place: the block that its row came from
	place := func(block int) {
		rows = append(rows, r.Rows[next[block]])
		from = append(from, block)
		next[block]++
	}
	undo := func(length int) {
		for _, block := range from[length:] {
			next[block]--
		}
		rows, from = rows[:length], from[:length]
	}
	// fill places the remaining rows. Blocks before first are used up, and forks counts the
	// choices that were left for later.
	var fill func(first, forks int) bool
	fill = func(first, forks int) bool {
		defer undo(len(rows))
		var choices []int
		for len(rows) < k && len(choices) < 2 {
			for next[first] == r.Blocks[first].End {
				first++
			}
			choices = choices[:0]
			for i := first; i < len(r.Blocks) && len(choices) <= MaxOrders; i++ {
				if r.Blocks[first].Position-r.Blocks[i].Position > r.Tie {
					break
				}
				if next[i] < r.Blocks[i].End {
					choices = append(choices, i)
				}
			}
			r.Spend(len(choices))
			if len(choices) == 1 {
				place(first)
			}
		}
		if len(choices) < 2 {
			return visit(rows)
		}
		forks += len(choices) - 1
		if forks >= MaxOrders {
			return false
		}
		for _, block := range choices {
			place(block)
			if !fill(first, forks) {
				return false
			}
			undo(len(rows) - 1)
		}
		return true
	}
	return fill(0, 0)
}
