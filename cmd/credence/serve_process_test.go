package main

import (
	"bufio"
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
	"credence/store/programfile"
)

const serveVariable = "CREDENCE_TEST_SERVE"

// TestServeAsAChild is the process that other tests start and kill.
func TestServeAsAChild(t *testing.T) {
	arguments := os.Getenv(serveVariable)
	if arguments == "" {
		t.Skip("runs only as the child of another test")
	}
	root := newRoot()
	root.SetArgs(strings.Split(arguments, "\n"))
	t.Fatal(root.ExecuteContext(t.Context()))
}

// child is a server in a process of its own.
type child struct {
	t          *testing.T
	process    *exec.Cmd
	url, token string
}

func startChild(t *testing.T, database, token string, flags ...string) *child {
	t.Helper()
	c := &child{t: t, process: exec.Command(os.Args[0], "-test.run=^TestServeAsAChild$"), token: token}
	arguments := append([]string{"serve", "--db", database, "--addr", "127.0.0.1:0"}, flags...)
	c.process.Env = append(os.Environ(), serveVariable+"="+strings.Join(arguments, "\n"))
	out, err := c.process.StdoutPipe()
	c.check(err)
	c.check(c.process.Start())
	t.Cleanup(c.kill)
	for lines := bufio.NewScanner(out); lines.Scan(); {
		if _, url, found := strings.Cut(lines.Text(), "listening on "); found {
			c.url = url
			return c
		}
	}
	t.Fatal("the server did not start")
	return nil
}

// kill gives the process no chance to tidy up: it is SIGKILL.
func (c *child) kill() {
	_ = c.process.Process.Kill() // it may be dead already
	_ = c.process.Wait()
}

func (c *child) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *child) call(method, path, body string, want int) string {
	c.t.Helper()
	request, err := http.NewRequest(method, c.url+"/api/v1/programs"+path, strings.NewReader(body))
	c.check(err)
	request.Header.Set("Authorization", "Bearer "+c.token)
	response, err := http.DefaultClient.Do(request)
	c.check(err)
	defer response.Body.Close()
	reply, err := io.ReadAll(response.Body)
	if c.check(err); response.StatusCode != want {
		c.t.Fatalf("%s %s: %d %s", method, path, response.StatusCode, reply)
	}
	return string(reply)
}

// newAdministrator makes a database, and returns it with an API token.
func newAdministrator(t *testing.T) (database, token string) {
	database = filepath.Join(t.TempDir(), "test.db")
	_, err := run(t, "a long password\n", "user", "add", "lead", "--admin", "--db", database)
	if err == nil {
		token, err = run(t, "", "token", "lead", "--db", database)
	}
	if err != nil {
		t.Fatal(err)
	}
	return database, strings.TrimSpace(token)
}

func TestAcknowledgedEventsSurviveAKillAndSnapshotsCatchUp(t *testing.T) {
	database, token := newAdministrator(t)
	server := startChild(t, database, token)
	server.call("POST", "", `{"format": 1, "name": "Pair", "time_unit": "months", "ages": [12],
		"diagram": {"id": "pair", "kind": "component", "modes": [{"id": "a", "kind": "demand"}, {"id": "b", "kind": "demand"}]},
		"events": [{"date": "2025-01-01", "type": "estimate", "on": "pair/a", "expert": "design", "beta": [20, 1]},
			{"date": "2025-01-01", "type": "estimate", "on": "pair/b", "expert": "design", "beta": [30, 1]}]}`, http.StatusCreated)
	// Each test is dated before the last, so it leaves all the later snapshots to be computed again.
	const kills, eventsPerLife = 3, 4
	for n := range kills * eventsPerLife {
		server.call("POST", "/1/events", fmt.Sprintf(`{"date": "2025-02-%02d", "type": "test", "on": "pair",
			"results": [{"state": "survived", "count": %d}, {"state": "failed_by"}]}`, 28-n, 10+n), http.StatusCreated)
		if (n+1)%eventsPerLife == 0 {
			server.kill()
			server = startChild(t, database, token)
		}
	}

	file := server.call("GET", "/1", "", http.StatusOK)
	timeline, err := programfile.Read(strings.NewReader(file))
	if server.check(err); len(timeline.Program.Events) != 2+kills*eventsPerLife {
		t.Fatalf("%d events are left", len(timeline.Program.Events))
	}
	var stored, analyzed struct {
		Pending   int
		Snapshots []inference.Summary
	}
	for deadline := time.Now().Add(2 * time.Minute); ; time.Sleep(50 * time.Millisecond) {
		if strings.Contains(server.call("GET", "/1/snapshots?last=0", "", http.StatusOK), `"pending":0`) || time.Now().After(deadline) {
			break
		}
	}
	server.check(json.Unmarshal([]byte(server.call("GET", "/1/snapshots", "", http.StatusOK)), &stored))
	path := filepath.Join(t.TempDir(), "program.json")
	server.check(os.WriteFile(path, []byte(file), 0o600))
	printed, err := run(t, "", "analyze", path, "--all", "--json")
	server.check(err)
	server.check(json.Unmarshal([]byte(printed), &analyzed))
	if len(stored.Snapshots) != 1+kills*eventsPerLife || !reflect.DeepEqual(stored, analyzed) {
		t.Errorf("the server has %+v\nanalyze gives %+v", stored, analyzed)
	}
}

func TestDemoAddsItsExamplesOnce(t *testing.T) {
	database, token := newAdministrator(t)
	for range 2 {
		server := startChild(t, database, token, "--demo")
		if list := server.call("GET", "", "", http.StatusOK); strings.Count(list, `"example":true`) != 2 {
			t.Errorf("the programs are %s", list)
		}
		server.kill()
	}
}
