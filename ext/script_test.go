package ext_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// A script is SQL in which the comments right after a statement are what it must
// print. There, "..." stands for any text, and "error: " starts part of a failure.
// "-- @name" switches to the connection of that name, which opens on first use:
// "plain" has no extension, "defensive" has none and is in defensive mode,
// "guarded" has both, "readonly" cannot write, and any name that ends in ".db" is a
// file of its own.

// step is one statement of a script.
type step struct {
	connection, statement string
	want                  []string
}

func parseScript(text string) (steps []step) {
	connection := ""
	statement := ""
	listening := false
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, "\r\n")
		comment, isComment := strings.CutPrefix(line, "--")
		switch {
		case strings.HasPrefix(line, "-- @"):
			connection, listening = line[4:], false
		case isComment && listening:
			steps[len(steps)-1].want = append(steps[len(steps)-1].want, strings.TrimSpace(comment))
		case isComment, line == "", strings.HasPrefix(line, ".load "), strings.HasPrefix(line, ".import "):
			listening = false
		case strings.HasSuffix(line, ";"):
			steps = append(steps, step{connection: connection, statement: statement + line})
			statement = ""
			listening = true
		default:
			statement, listening = statement+line+"\n", false
		}
	}
	if statement != "" {
		steps = append(steps, step{connection, statement + ";", []string{"a statement that ends with a semicolon"}})
	}
	return steps
}

// matches reports whether a statement's outcome is the one that a script wants.
func matches(want, output string, err error) bool {
	if part, fails := strings.CutPrefix(want, "error: "); fails != (err != nil) {
		return false
	} else if fails {
		want, output = "..."+strings.ReplaceAll(part, "\n", " ")+"...", err.Error()
	}
	return regexp.MustCompile(`(?s)^` + strings.ReplaceAll(regexp.QuoteMeta(want),
		`\.\.\.`, ".*") + "$").MatchString(output)
}

func runScript(t *testing.T, open host, text string) {
	t.Helper()
	path := newFile(t)
	connections := map[string]connection{}
	for _, s := range parseScript(strings.ReplaceAll(text, "$DIR", filepath.Dir(path))) {
		switch name := s.connection; {
		case connections[name] != nil:
		case name == "plain":
			connections[name] = start(t, append(hostCommand(t), path)...)
		case name == "defensive":
			connections[name] = start(t, append(hostCommand(t), "-cmd", ".dbconfig defensive on", path)...)
		case name == "guarded":
			connections[name] = start(t,
				append(hostCommand(t), "-cmd", ".dbconfig defensive on", "-cmd", ".load "+library(t), path)...)
		case name == "readonly":
			connections[name] = open(t, "file:"+path+"?mode=ro")
		case strings.HasSuffix(name, ".db"):
			connections[name] = open(t, filepath.Join(filepath.Dir(path), name))
		default:
			connections[name] = open(t, path)
		}
		output, err := connections[s.connection].run(s.statement)
		if want := strings.Join(s.want, "\n"); !matches(want, output, err) {
			t.Errorf("%.400s\nwant: %s\n got: %.1000s\nerror: %v", s.statement, want, output, err)
		}
	}
}

func readFile(t testing.TB, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func eachFile(t *testing.T, patterns string, test func(t *testing.T, text string)) {
	for pattern := range strings.FieldsSeq(patterns) {
		paths, _ := filepath.Glob(pattern)
		if paths == nil {
			t.Fatalf("no file matches %s", pattern)
		}
		for _, path := range paths {
			t.Run(filepath.Base(path), func(t *testing.T) { test(t, readFile(t, path)) })
		}
	}
}

// shorthand is for the scripts in testdata.
//
// In table c, a woman reaches the top 2 once row 3 passes row 2: when 10y > 9x + y.
// So the nearest first weight to (0.8, 0.2) is 0.500. After $CHANGE it takes
// 6x + 10y > 9x + y, and the nearest is 0.750.
var shorthand = strings.NewReplacer(
	"$TABLE", "CREATE TABLE c(id INTEGER PRIMARY KEY, x, y, g, note);\nINSERT INTO c(id, x, y, g) "+fiveRows,
	"$ROWS", fiveRows,
	"$BUILD", "CREATE VIRTUAL TABLE c_fair USING fair_index(c, (x, y), count(g = 'F') >= 1 IN TOP 2)",
	"$RULE", "'count(g = ''F'') >= 1 IN TOP 2'",
	"$CHANGE", "UPDATE c SET x = 6 WHERE id = 3",
	"$ASK", "SELECT status, printf('%.3f', weights ->> 0), stale FROM",
)

const fiveRows = "VALUES (1, 10, 0, 'M'), (2, 9, 1, 'M'), (3, 0, 10, 'F'), (4, 1, 8, 'F'), (5, 0, 0, 'M')"

// withIndex makes table c and its index.
func withIndex(t testing.TB, c connection) {
	t.Helper()
	for _, s := range parseScript(shorthand.Replace("$TABLE;\n$BUILD;")) {
		must(t, c, s.statement)
	}
}

// expectAnswer holds the index on table c to an answer, as $ASK prints it.
func expectAnswer(t testing.TB, c connection, want string) {
	t.Helper()
	if got := must(t, c, shorthand.Replace("$ASK c_fair(0.8, 0.2)")); got != want {
		t.Errorf("the answer is %s, want %s", got, want)
	}
}

// Each section of these scripts, from a line "-- # title", has a database of its own.
func TestScripts(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		eachFile(t, "testdata/*.sql", func(t *testing.T, text string) {
			sections := strings.Split(shorthand.Replace(text), "-- # ")
			if parseScript(sections[0]) != nil {
				t.Error("statements before the first title, such as -- # Ties, would not be run")
			}
			for _, section := range sections[1:] {
				title, script, _ := strings.Cut(section, "\n")
				t.Run(title, func(t *testing.T) { runScript(t, open, script) })
			}
		})
	})
}

func TestExamples(t *testing.T) {
	eachHost(t, func(t *testing.T, open host) {
		eachFile(t, "../sql/examples/*.sql", func(t *testing.T, text string) { runScript(t, open, text) })
	})
}

// Each page's SQL runs in order, on the table of the admissions example.
func TestManual(t *testing.T) {
	table, _, _ := strings.Cut(readFile(t, "../sql/examples/admissions.sql"), "\nSELECT 'Built")
	eachHost(t, func(t *testing.T, open host) {
		eachFile(t, "../README.md ../docs/*.md", func(t *testing.T, text string) {
			script := table
			for _, block := range regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(text, -1) {
				script += "\n" + block[1]
			}
			runScript(t, open, script)
		})
	})
}

// The demo and the README import a CSV, which only a shell can do.
func TestImportingExamples(t *testing.T) {
	readme := regexp.MustCompile("(?s)```sql\n(.*?)```").FindStringSubmatch(readFile(t, "../README.md"))[1]
	for _, text := range []string{
		readFile(t, "../sql/demo/demo.sql"), strings.Replace(readme, ".load dist/fair\n", "", 1),
	} {
		var want []string
		for _, s := range parseScript(text) {
			want = append(want, s.want...)
		}
		command := append(hostCommand(t), "-cmd", ".load "+library(t))
		host := exec.Command(command[0], command[1:]...)
		host.Stdin = strings.NewReader(strings.ReplaceAll(text, " sql/demo/", " ../sql/demo/"))
		output, err := host.CombinedOutput()
		if want == nil ||
			!matches(strings.Join(want, "\n"), strings.TrimSpace(strings.ReplaceAll(string(output), "\r", "")), err) {
			t.Errorf("want: %q\n got: %s\nerror: %v", want, output, err)
		}
	}
}
