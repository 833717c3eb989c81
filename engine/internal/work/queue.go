package work

// Queue is a priority queue, least key first. It is a binary heap that compares its keys
// directly: container/heap's calls through an interface would slow the search.
type Queue[T any] []Keyed[T]

// Keyed is an entry of a [Queue].
type Keyed[T any] struct {
	Key   float64
	Value T
}

// Push adds a value.
func (q *Queue[T]) Push(key float64, value T) {
	heap := append(*q, Keyed[T]{})
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2].Key >= key; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = Keyed[T]{Key: key, Value: value}
	*q = heap
}

// Pop takes out the value with the least key.
func (q *Queue[T]) Pop() (key float64, value T) {
	heap := *q
	n := len(heap) - 1
	top, last := heap[0], heap[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && heap[child+1].Key < heap[child].Key {
			child++
		}
		if heap[child].Key >= last.Key {
			break
		}
		heap[i] = heap[child]
		i = child
	}
	heap[i] = last
	heap[n] = Keyed[T]{}
	*q = heap[:n]
	return top.Key, top.Value
}

// Below reports whether any key is less than limit.
func (q Queue[T]) Below(limit float64) bool { return len(q) > 0 && q[0].Key < limit }
