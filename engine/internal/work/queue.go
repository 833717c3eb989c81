package work

// Queue is a priority queue, least key first. It keeps keys beside the values,
// which container/heap's interface cannot, on the search's serial path.
type Queue[T any] []Keyed[T]

// Keyed is an entry of a [Queue].
type Keyed[T any] struct {
	Key   float64
	Value T
}

// Push adds a value.
func (q *Queue[T]) Push(key float64, value T) {
	h := append(*q, Keyed[T]{})
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].Key >= key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = Keyed[T]{key, value}, h
}

// Pop takes out the value with the least key.
func (q *Queue[T]) Pop() (key float64, value T) {
	h, n := *q, len(*q)-1
	top, last := h[0], h[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h[child+1].Key < h[child].Key {
			child++
		}
		if h[child].Key >= last.Key {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = last
	h[n] = Keyed[T]{}
	*q = h[:n]
	return top.Key, top.Value
}

// Below reports whether any key is less than limit.
func (q Queue[T]) Below(limit float64) bool { return len(q) > 0 && q[0].Key < limit }
