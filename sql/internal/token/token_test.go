package token

import (
	"slices"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	tokens, err := Split("", "\ufeffé_1 \"a\"\"b\" [c]/* ) */'it''s' x'0f' -- '\n.5e-3->>0x1F<=")
	want := []Token{
		{Kind: Word, Text: "é_1"},
		{Kind: Quoted, Text: `a"b`},
		{Kind: Quoted, Text: "c"},
		{Kind: String, Text: "it's"},
		{Kind: Blob, Text: "x'0f'"},
		{Kind: Number, Text: ".5e-3"},
		{Kind: Symbol, Text: "->>"},
		{Kind: Number, Text: "0x1F"},
		{Kind: Symbol, Text: "<="},
		{Kind: End},
	}
	same := func(got, want Token) bool { return got.Kind == want.Kind && got.Value() == want.Text }
	if err != nil || !slices.EqualFunc(tokens, want, same) {
		t.Errorf("the tokens are %v, %v", tokens, err)
	}
}

func TestErrorsPointAtThePlace(t *testing.T) {
	for text, want := range map[string]string{
		"é = 'x":  "at character 5: expected a closing ': é = <<here>>'x",
		"a = ?1":  "at character 5: a parameter",
		"1st":     "at character 1: expected a number",
		"a; b":    "at character 2: unexpected ';'",
		"a\x00 b": "at character 2: a NUL",
	} {
		if _, err := Split("the rule", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
}

func TestClosers(t *testing.T) {
	tokens, _ := Split("", "( CASE WHEN end THEN ( 1 ) END ) (")
	if got, want := Closers(tokens), []int{9, 8, 2, 3, 4, 7, 6, 7, 8, 9, 10, 11}; !slices.Equal(got, want) {
		t.Errorf("the closers are %v, want %v", got, want)
	}
}
