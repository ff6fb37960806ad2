package web

import (
	"context"
	"log/slog"
	"net"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"credence/domain/access"
	"credence/store"
)

const testPassword = "correct horse battery"

// markup is a name that shows if any page or chart treats users' text as anything but text.
const markup = `<img src=x onerror=alert(1)></script>"'{b}{a|x}&amp;`

// site is the whole application, with its workers, on a new database and a loopback port.
type site struct {
	t        testing.TB
	server   *Server
	store    *store.Store
	url      string
	database string // the file
	logs     lockedBuffer
	ahead    atomic.Int64 // how far the store's clock runs ahead
}

// newSite starts a site. Each setup may add routes that only the test has.
func newSite(t testing.TB, setups ...func(*Server)) *site {
	t.Helper()
	return newSiteWith(t, Config{}, setups...)
}

func newSiteWith(t testing.TB, config Config, setups ...func(*Server)) *site {
	t.Helper()
	return newSiteOn(t, filepath.Join(t.TempDir(), "test.db"), config, setups...)
}

func newSiteOn(t testing.TB, database string, config Config, setups ...func(*Server)) *site {
	t.Helper()
	s := &site{t: t, database: database}
	clock := func() time.Time { return time.Now().Add(time.Duration(s.ahead.Load())) }
	s.store = must(store.Open(t.Context(), s.database, clock))(t)
	config.Log = slog.New(slog.NewTextHandler(&s.logs, nil))
	s.server = must(New(s.store, config))(t)
	for _, setup := range setups {
		setup(s.server)
	}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	s.url = "http://" + listener.Addr().String()
	ctx, stop := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- s.server.Serve(ctx, listener) }()
	t.Cleanup(func() {
		stop()
		succeed(t, <-stopped)
		succeed(t, s.store.Close())
		for line := range strings.Lines(s.logs.String()) {
			if t.Failed() && strings.Contains(line, "level=ERROR") {
				t.Log(line)
			}
		}
	})
	return s
}

// must(f())(t) is f's value, or the end of the test.
func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		succeed(t, err)
		return value
	}
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wait moves the site's clock forward.
func (s *site) wait(d time.Duration) { s.ahead.Add(int64(d)) }

func (s *site) user(name string) store.User {
	s.t.Helper()
	return must(s.store.CreateUser(s.t.Context(), name, testPassword, false))(s.t)
}

func (s *site) admin(name string) store.User {
	s.t.Helper()
	return must(s.store.CreateUser(s.t.Context(), name, testPassword, true))(s.t)
}

// member creates an account with a role in a program.
func (s *site) member(name string, programID int64, role access.Role) store.User {
	s.t.Helper()
	user := s.user(name)
	succeed(s.t, s.store.SetRole(s.t.Context(), programID, user.ID, role))
	return user
}

// emptyProgram creates a program with no diagram.
func (s *site) emptyProgram(name string, owner store.User) int64 {
	s.t.Helper()
	return s.program(owner, `{"format": 1, "name": `+js(name)+`, "time_unit": "months", "ages": [12], "diagram": {"id": "system", "kind": "series"}}`)
}

type lockedBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *lockedBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *lockedBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}
