package web

import (
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"credence/store"
)

func TestBackupWhileServingRestoresEveryAcknowledgedWrite(t *testing.T) {
	s := newSite(t)
	user := s.user("lead")
	session := &http.Cookie{Name: sessionCookie, Value: must(s.store.CreateSession(t.Context(), user.ID))(t)}
	serve := func(server *Server, method, path string) *httptest.ResponseRecorder {
		request := httptest.NewRequest(method, path, strings.NewReader("label=Rig"))
		request.Header = http.Header{"Content-Type": {"application/x-www-form-urlencoded"}, "Sec-Fetch-Site": {"same-origin"}}
		request.AddCookie(session)
		recorder := httptest.NewRecorder()
		server.ServeHTTP(recorder, request)
		return recorder
	}

	var acknowledged atomic.Int64
	var finished atomic.Bool
	var writers sync.WaitGroup
	busy := make(chan struct{})
	for range 2 {
		writers.Go(func() {
			for !finished.Load() {
				if status := serve(s.server, http.MethodPost, "/account/tokens").Code; status != http.StatusOK {
					t.Errorf("a write beside the backup got status %d", status)
				}
				if acknowledged.Add(1) == 10 {
					close(busy)
				}
			}
		})
	}
	<-busy
	before, target := acknowledged.Load(), filepath.Join(t.TempDir(), "backup.db")
	err := store.Backup(t.Context(), s.database, target)
	finished.Store(true)
	writers.Wait()
	succeed(t, err)

	restored := must(store.Open(t.Context(), target, time.Now))(t)
	defer restored.Close()
	if tokens := must(restored.Tokens(t.Context(), user.ID))(t); int64(len(tokens)) < before {
		t.Errorf("the backup holds %d of the %d writes acknowledged before it", len(tokens), before)
	}
	if status := serve(must(New(restored, Config{}))(t), http.MethodPost, "/account/tokens").Code; status != http.StatusOK {
		t.Errorf("the restored server answered %d", status)
	}
}
