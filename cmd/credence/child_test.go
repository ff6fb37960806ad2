package main

import (
	"bufio"
	"bytes"
	"database/sql"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store/programfile"
)

const childVariable = "CREDENCE_TEST_CHILD"

// TestMain lets the test binary stand in for the real one: a child runs main, signals and all.
func TestMain(m *testing.M) {
	if os.Getenv(childVariable) != "" {
		main()
		return
	}
	m.Run()
}

// pairFile has two modes, which every test links, and is at R₀ with the events e1 and e2.
const pairFile = `{"format": 1, "name": "Pair", "time_unit": "months", "ages": [12],
	"diagram": {"id": "pair", "kind": "component", "modes": [{"id": "a", "kind": "demand"}, {"id": "b", "kind": "demand"}]},
	"events": [{"date": "2025-01-01", "type": "estimate", "on": "pair/a", "expert": "design", "beta": [20, 1]},
		{"date": "2025-01-01", "type": "estimate", "on": "pair/b", "expert": "design", "beta": [30, 1]}]}`

func pairTestID(n int) program.EventID { return program.EventID(fmt.Sprint("rig-", n)) }

// pairTest is dated before those of a lower n, so it leaves their snapshots to be computed again.
func pairTest(n int) string {
	return fmt.Sprintf(`{"id": %q, "date": %q, "type": "test", "on": "pair", "results": [{"state": "survived", "count": %d}, {"state": "failed_by"}]}`,
		pairTestID(n), program.DateOf(time.Date(2035, 1, -n, 0, 0, 0, 0, time.UTC)), 10+n)
}

// child is a server in a process of its own.
type child struct {
	t                    *testing.T
	process              *exec.Cmd
	log                  bytes.Buffer // to be read only once the process has ended
	database, url, token string
}

// newAdministrator makes a database in a folder, and returns it with an API token.
func newAdministrator(t *testing.T, folder string) (database, token string) {
	database = filepath.Join(folder, "test.db")
	return database, newAccount(t, database, "lead", "--admin")
}

func newAccount(t *testing.T, database, name string, flags ...string) (token string) {
	t.Helper()
	_, err := run(t, "a long password\n", append([]string{"user", "add", name, "--db", database}, flags...)...)
	if err == nil {
		token, err = run(t, "", "token", name, "--db", database)
	}
	if err != nil {
		t.Fatal(err)
	}
	return strings.TrimSuffix(token, "\n")
}

// startPair serves a new database in a folder, with pairFile as program 1.
func startPair(t *testing.T, folder string) *child {
	database, token := newAdministrator(t, folder)
	server := startChild(t, database, token)
	server.call("POST", "", pairFile, http.StatusCreated)
	return server
}

func startChild(t *testing.T, database, token string, flags ...string) *child {
	t.Helper()
	c := &child{t: t, database: database, token: token}
	c.process = exec.Command(os.Args[0], append([]string{"serve", "--db", database, "--addr", "127.0.0.1:0"}, flags...)...)
	c.process.Env, c.process.Stderr = append(os.Environ(), childVariable+"=1"), &c.log
	out, err := c.process.StdoutPipe()
	c.check(err)
	c.check(c.process.Start())
	t.Cleanup(func() {
		if c.kill(); strings.Contains(c.log.String(), "DATA RACE") {
			t.Error(c.log.String())
		}
	})
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, url, found := strings.Cut(lines.Text(), "listening on "); found {
			c.url = url
			return c
		}
	}
	c.kill()
	t.Fatalf("the server did not start: %s", &c.log)
	return nil
}

// kill gives the process no chance to tidy up: it is SIGKILL.
func (c *child) kill() {
	_ = c.process.Process.Kill() // it may be dead already
	_ = c.process.Wait()
}

func (c *child) restarted() *child {
	c.t.Helper()
	c.kill()
	return startChild(c.t, c.database, c.token)
}

func (c *child) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

// try calls a route under /api/v1/programs, with no Content-Type.
func (c *child) try(method, path, body string) (status int, reply string, err error) {
	request, err := http.NewRequest(method, c.url+"/api/v1/programs"+path, strings.NewReader(body))
	if err != nil {
		return 0, "", err
	}
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	return response.StatusCode, string(text), err
}

func (c *child) call(method, path, body string, want int) string {
	c.t.Helper()
	status, reply, err := c.try(method, path, body)
	if c.check(err); status != want {
		c.t.Fatalf("%s %s: %d %s, want %d", method, path, status, reply, want)
	}
	return reply
}

type snapshotList struct {
	Pending   int
	Snapshots []inference.Summary
}

func (c *child) snapshots(programID int, query string) (list snapshotList) {
	c.t.Helper()
	c.check(json.Unmarshal([]byte(c.call("GET", fmt.Sprintf("/%d/snapshots%s", programID, query), "", http.StatusOK)), &list))
	return list
}

// timeline reads program 1 back. An id that was stored twice would not get through.
func (c *child) timeline() *program.Timeline {
	c.t.Helper()
	timeline, err := programfile.Read(strings.NewReader(c.call("GET", "/1", "", http.StatusOK)))
	c.check(err)
	return timeline
}

// wantWhole checks that program 1 holds so many pair tests, that its snapshots catch up and are
// those of the analyze command, and that SQLite finds no fault in the file.
func (c *child) wantWhole(tests int) {
	c.t.Helper()
	if events := len(c.timeline().Program.Events); events != 2+tests {
		c.t.Fatalf("the log has %d events, want %d", events, 2+tests)
	}
	for deadline := time.Now().Add(2 * time.Minute); c.snapshots(1, "?last=0").Pending > 0 && time.Now().Before(deadline); {
		time.Sleep(50 * time.Millisecond)
	}
	path := filepath.Join(c.t.TempDir(), "program.json")
	c.check(os.WriteFile(path, []byte(c.call("GET", "/1", "", http.StatusOK)), 0o600))
	printed, err := run(c.t, "", "analyze", path, "--all", "--json")
	c.check(err)
	var analyzed snapshotList
	c.check(json.Unmarshal([]byte(printed), &analyzed))
	if stored := c.snapshots(1, ""); len(stored.Snapshots) != 1+tests || !reflect.DeepEqual(stored, analyzed) {
		c.t.Errorf("the server has %+v\nanalyze gives %+v", stored, analyzed)
	}

	db, err := sql.Open("sqlite", c.database)
	c.check(err)
	defer db.Close()
	var integrity string
	var orphans int
	c.check(db.QueryRow(`SELECT (SELECT group_concat(integrity_check) FROM pragma_integrity_check), (SELECT count(*) FROM pragma_foreign_key_check)`).Scan(&integrity, &orphans))
	if integrity != "ok" || orphans != 0 {
		c.t.Errorf("integrity: %s; %d rows refer to nothing", integrity, orphans)
	}
}
