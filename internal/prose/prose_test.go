package prose

import (
	"math"
	"testing"
)

func TestText(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Whole(999), "999"},
		{Whole(-123456), "-123,456"},
		{Whole(1234567), "1,234,567"},
		{Counted(1, "row", "rows"), "1 row"},
		{Counted(1200, "row", "rows"), "1,200 rows"},
		{Significant(0.1+0.2, 12), "0.3"},
		{Significant(123456789, 3), "123000000"},
		{Significant(2e-12, 3), "2e-12"},
		{Significant(math.Copysign(0, -1), 3), "0"},
		{Percent(0.6029, 1), "60.3%"},
		{Percent(RoundDown(0.79999, 3), 1), "79.9%"},
		{Percent(RoundDown(0.29, 2), 0), "29%"},
		{Signed("1.5"), "+1.5"},
		{Signed("-1.5"), "−1.5"},
		{Signed("-0.0"), "0.0"},
		{Capital(""), ""},
		{Capital("été"), "Été"},
		{Series(nil, "or"), ""},
		{Series([]string{"a"}, "or"), "a"},
		{Series([]string{"a", "b", "c"}, "or"), "a, b or c"},
		{Paragraph("", "One.", "", "Two."), "One. Two."},
		{Visible("abcd", 4), "abcd"},
		{Visible("abcde", 4), "abc…"},
		{Visible("a\tb\x01\u202e\xff", 9), "a b\uFFFD\uFFFD\uFFFD"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
