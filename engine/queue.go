package engine

// queue is a priority queue, least key first. It keeps keys beside the values,
// which container/heap's interface cannot, on the search's serial path.
type queue[T any] []keyed[T]

type keyed[T any] struct {
	key   float64
	value T
}

func (q *queue[T]) push(key float64, value T) {
	h := append(*q, keyed[T]{})
	i := len(h) - 1
	for ; i > 0 && h[(i-1)/2].key >= key; i = (i - 1) / 2 {
		h[i] = h[(i-1)/2]
	}
	h[i], *q = keyed[T]{key, value}, h
}

func (q *queue[T]) pop() (key float64, value T) {
	h, n := *q, len(*q)-1
	top, last := h[0], h[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h[child+1].key < h[child].key {
			child++
		}
		if h[child].key >= last.key {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = last
	h[n] = keyed[T]{}
	*q = h[:n]
	return top.key, top.value
}

// below reports whether any key is less than limit.
func (q queue[T]) below(limit float64) bool { return len(q) > 0 && q[0].key < limit }
