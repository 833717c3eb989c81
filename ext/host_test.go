package ext_test

import (
	"bufio"
	"cmp"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	_ "github.com/sqlite-fair/sqlite-fair/ext"
)

// connection runs one statement at a time, and returns its rows as the shell prints them.
type connection interface {
	run(statement string) (string, error)
}

// host opens connections that have the extension. They close with the test.
type host func(t testing.TB, path string) connection

// eachHost runs a test with the extension linked into this program, and with the
// built library loaded into the newest SQLite and into the machine's own shell.
// FAIR_HOST and FAIR_LIBRARY name another platform's host and library instead.
func eachHost(t *testing.T, test func(t *testing.T, open host)) {
	t.Parallel()
	t.Run("loaded", func(t *testing.T) { test(t, loaded) })
	if os.Getenv("FAIR_HOST") == "" {
		t.Run("linked", func(t *testing.T) { test(t, inProcess) })
		t.Run("shell", func(t *testing.T) { test(t, shell) })
	}
}

// library returns the built library, without its suffix.
func library(t testing.TB) string {
	path := cmp.Or(os.Getenv("FAIR_LIBRARY"), "../dist/fair")
	if found, _ := filepath.Glob(path + ".*"); found == nil {
		t.Skip("the library is not built: run make test")
	}
	return path
}

func hostCommand(t testing.TB) []string {
	command := strings.Fields(cmp.Or(os.Getenv("FAIR_HOST"), "../dist/host"))
	if _, err := exec.LookPath(command[0]); err != nil {
		t.Skip("the host is not built: run make test")
	}
	return command
}

func inProcess(t testing.TB, path string) connection { return link(t, path) }

func loaded(t testing.TB, path string) connection {
	return start(t, append(hostCommand(t), "-cmd", ".load "+library(t), path)...)
}

func shell(t testing.TB, path string) connection {
	if err := exec.Command("sqlite3", "-bail", ":memory:", "SELECT '[1]' ->> 0", ".help load").Run(); err != nil {
		t.Skip("no sqlite3 shell of 3.38 or newer:", err)
	}
	return start(t, "sqlite3", "-init", os.DevNull, "-batch", "-cmd", ".load "+library(t), path)
}

// process is a connection in a shell of its own.
type process struct {
	*exec.Cmd
	in  io.WriteCloser
	out *bufio.Reader
}

func start(t testing.TB, command ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.Command(command[0], command[1:]...)}
	p.in, _ = p.StdinPipe()
	out, _ := p.StdoutPipe()
	p.Stderr, p.out = p.Stdout, bufio.NewReader(out)
	if err := p.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = p.in.Close()
		if rest, _ := io.ReadAll(p.out); len(rest) > 0 {
			t.Errorf("on closing: %s", rest)
		}
		_ = p.Wait() // any error so far makes its status 1
	})
	return p
}

var shellError = regexp.MustCompile(`(?ms)^(?:Error|Runtime error|Parse error)[^:]*: (.*)`)

func (p *process) run(statement string) (string, error) {
	const end = "END-OF-OUTPUT"
	if _, err := io.WriteString(p.in, statement+"\n.print "+end+"\n"); err != nil {
		return "", err
	}
	var lines []string
	for {
		line, err := p.out.ReadString('\n')
		if err != nil {
			return "", fmt.Errorf("the host ended after %q: %w", append(lines, line), err)
		}
		if strings.Contains(line, end) {
			break
		}
		lines = append(lines, strings.TrimRight(line, "\r\n"))
	}
	output := strings.Join(lines, "\n")
	if match := shellError.FindStringSubmatch(output); match != nil {
		return "", errors.New(match[1])
	}
	return output, nil
}

// linked is a connection of database/sql.
type linked struct{ *sql.DB }

func link(t testing.TB, path string) linked {
	t.Helper()
	db, err := sql.Open("sqlite3", path)
	if err != nil {
		t.Fatal(err)
	}
	db.SetMaxOpenConns(1)
	t.Cleanup(func() { _ = db.Close() })
	return linked{db}
}

func (db linked) run(statement string) (string, error) {
	rows, err := db.Query(statement)
	if err != nil {
		return "", err
	}
	defer rows.Close()
	var lines []string
	for rows.Next() {
		names, _ := rows.Columns()
		values, texts := make([]any, len(names)), make([]string, len(names))
		for i := range values {
			values[i] = &values[i]
		}
		if err := rows.Scan(values...); err != nil {
			return "", err
		}
		for i, v := range values {
			if x, ok := v.(float64); ok && x == float64(int64(x)) {
				texts[i] = fmt.Sprintf("%.1f", x)
			} else if v != nil {
				texts[i] = fmt.Sprint(v)
			}
		}
		lines = append(lines, strings.Join(texts, "|"))
	}
	return strings.Join(lines, "\n"), rows.Err()
}

// must runs a statement that has to work. Arguments are formatted into it.
func must(t testing.TB, c connection, statement string, arguments ...any) string {
	t.Helper()
	if arguments != nil {
		statement = fmt.Sprintf(statement, arguments...)
	}
	output, err := c.run(strings.TrimSuffix(statement, ";") + ";")
	if err != nil {
		t.Fatalf("%.300s: %v", statement, err)
	}
	return output
}

func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func newFile(t testing.TB) string { return filepath.Join(t.TempDir(), "test.db") }
