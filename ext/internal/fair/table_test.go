package fair

import (
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// SELECT * must keep giving what a released program expects.
func TestVisibleColumnsAreAsReleased(t *testing.T) {
	for want, m := range map[string]*sqlite.Module{
		"status weights angle lower_bound score_sql stale": answerTable.module(nil),
		"rank key score":                               rankTable.module(nil),
		"key change rank_before rank_after":            diffTable.module(nil),
		"level weights angle lower_bound kept utility": tradeoffTable.module(nil),
		"state bounds weights":                         regionsTable.module(nil),

		"rule grp k count share population at_least at_most nulls ok":                         auditTable.module(nil),
		"rule grp lowest highest lowest_weights highest_weights lowest_proved highest_proved": rangeTable.module(nil),
	} {
		var names []string
		for _, declaration := range m.Columns {
			names = append(names, strings.Fields(declaration)[0])
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

// tradeoffCall returns a scan of fair_tradeoff in which some hidden inputs are set.
func tradeoffCall(inputs map[string]sqlite.Value) sqlite.Call {
	m := tradeoffTable.module(nil)
	call := sqlite.Call{Arguments: make([]sqlite.Value, m.Arguments+len(m.Options))}
	call.Arguments[0] = sqlite.TextValue("[1, 2]")
	for name, v := range inputs {
		call.Arguments[m.Arguments+slices.Index(m.Options, name)] = v
	}
	return call
}

func TestInputsAreReadByName(t *testing.T) {
	call := tradeoffCall(map[string]sqlite.Value{
		"digits": sqlite.TextValue("2"),
		"effort": sqlite.IntValue(3),
		"steps":  {Type: sqlite.Null},
	})
	_, q, err := tradeoffTable.bind(call)
	if err != nil || !q.Round || q.Digits != 2 || q.Effort != 3 || q.steps != engine.DefaultSteps {
		t.Fatalf("the question is %+v, %v", q, err)
	}
	tradeoffTable.showDefaults(call, q)
	want := tradeoffCall(map[string]sqlite.Value{
		"digits": sqlite.TextValue("2"),
		"effort": sqlite.IntValue(3),
		"steps":  sqlite.IntValue(engine.DefaultSteps),
		"rule":   sqlite.IntValue(1),
		"prefer": sqlite.TextValue("nearest"),
	})
	if !slices.Equal(call.Arguments, want.Arguments) {
		t.Errorf("the inputs show %v, want %v", call.Arguments, want.Arguments)
	}
}

func TestABadInputIsNamedWithItsCure(t *testing.T) {
	for name, want := range map[string]string{
		"digits":     "digits is -0.5: give a whole number from 0 to 15",
		"steps":      "steps is -0.5: give a whole number from 2",
		"max_change": "max_change is -0.5: give 0 or more",
		"limits":     "limits is -0.5: give text",
	} {
		_, _, err := tradeoffTable.bind(tradeoffCall(map[string]sqlite.Value{name: sqlite.FloatValue(-0.5)}))
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
