package work

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAgreesWithASortedList(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var queue Queue[int]
	var waiting []float64
	keyOf := map[int]float64{}
	for value := range 5000 {
		if len(waiting) == 0 || rng.IntN(5) < 3 {
			keyOf[value] = float64(rng.IntN(50))
			queue.Push(keyOf[value], value)
			waiting = append(waiting, keyOf[value])
			continue
		}
		slices.Sort(waiting)
		least := waiting[0]
		waiting = waiting[1:]
		if queue.Below(least) || !queue.Below(least+0.5) {
			t.Fatalf("Below does not see that the least key is %v", least)
		}
		key, popped := queue.Pop()
		pushed, found := keyOf[popped]
		if key != least || !found || pushed != key {
			t.Fatalf("popped %d with key %v, but the least key is %v", popped, key, least)
		}
		delete(keyOf, popped)
	}
}
