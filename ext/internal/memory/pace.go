package memory

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets garbage grow as large as the live heap, so that the cost of collecting it stays in proportion.
// But most of a large table is columns of numbers, which hold no pointers and cost a collection nothing.
// So garbage is allowed in proportion to what a collection has to scan.

// paceCollections sets the collector's pace after each collection, unless GOGC has set it.
func paceCollections() {
	if os.Getenv("GOGC") == "" {
		paceAfterNext(defaultPercent)
	}
}

const defaultPercent = 100

func paceAfterNext(current int) {
	garbage := new(*byte) // with a pointer, so that it shares its block with nothing that lives
	runtime.AddCleanup(garbage, func(current int) {
		samples := []metrics.Sample{{Name: "/gc/heap/live:bytes"}, {Name: "/gc/scan/heap:bytes"}}
		metrics.Read(samples)
		percent := garbagePercent(int64(samples[0].Value.Uint64()), int64(samples[1].Value.Uint64()))
		// Setting the pace stops all goroutines, so a small change is not worth it.
		if max(percent-current, current-percent) > current/8 {
			debug.SetGCPercent(percent)
			current = percent
		}
		paceAfterNext(current)
	}, current)
}

// garbagePercent returns how much garbage may pile up beside a live heap, of which some has to be scanned.
func garbagePercent(live, scanned int64) int {
	allowed := 8*mebibyte + 2*scanned + live/16
	return int(min(100*allowed/max(live, 1), defaultPercent))
}
