package memory

import "testing"

func TestGarbageIsAllowedByWhatIsScanned(t *testing.T) {
	for _, c := range []struct {
		live, scanned int64
		least, most   int
	}{
		{live: 0, scanned: 0, least: 100, most: 100},
		{live: 4 * mebibyte, scanned: 0, least: 100, most: 100},
		{live: 100 * mebibyte, scanned: 60 * mebibyte, least: 100, most: 100},
		{live: 100 * mebibyte, scanned: mebibyte, least: 10, most: 20},
		{live: 100_000 * mebibyte, scanned: 0, least: 5, most: 10},
	} {
		if got := garbagePercent(c.live, c.scanned); got < c.least || got > c.most {
			t.Errorf("%+v gives %d%%", c, got)
		}
	}
}
