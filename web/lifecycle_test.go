package web

import (
	"context"
	"errors"
	"net"
	"net/http"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestShutdownFinishesRequestsBeforeStoppingWorkers(t *testing.T) {
	s := newSite(t)
	server := must(New(s.store, Config{}))(t)
	listener := must(net.Listen("tcp", "127.0.0.1:0"))(t)
	ctx, stop := context.WithCancel(t.Context())
	var workerStopped atomic.Bool
	server.background(func(ctx context.Context) {
		<-ctx.Done()
		workerStopped.Store(true)
	})
	closed := make(chan struct{})
	server.get("/slow", public, func(c *request) error {
		stop()
		<-closed
		if c.ctx().Err() != nil || workerStopped.Load() {
			return errors.New("cut off")
		}
		return c.NoContent(http.StatusNoContent)
	})
	served := make(chan error)
	go func() { served <- server.Serve(ctx, &watchedListener{listener, closed}) }()

	response := must(http.Get("http://" + listener.Addr().String() + "/slow"))(t)
	succeed(t, response.Body.Close())
	succeed(t, <-served)
	if response.StatusCode != http.StatusNoContent || !workerStopped.Load() {
		t.Errorf("status %d, worker stopped: %v", response.StatusCode, workerStopped.Load())
	}
}

type watchedListener struct {
	net.Listener
	closed chan struct{}
}

func (l *watchedListener) Close() error {
	close(l.closed)
	return l.Listener.Close()
}

func TestOneCallersHeavyWorkLeavesRoomForOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter := newWorkLimiter()
		ctx, drop := context.WithCancel(t.Context())
		var started atomic.Int32
		for range 100 {
			go limiter.run(ctx, caller{userID: 1}, func(ctx context.Context) error {
				started.Add(1)
				<-ctx.Done()
				return ctx.Err()
			})
		}
		synctest.Wait()
		succeed(t, limiter.run(ctx, caller{userID: 2}, func(context.Context) error { return nil }))
		drop()
		synctest.Wait()
		if started.Load() != 1 || len(limiter.running) != 0 || len(limiter.slots) != 0 {
			t.Errorf("%d started; %d turns and %d slots are still held", started.Load(), len(limiter.running), len(limiter.slots))
		}
	})
}

func TestHeavyWorkStopsWhenItsRequestIsDropped(t *testing.T) {
	ctx, drop := context.WithCancel(t.Context())
	stopped := make(chan error)
	s := newSite(t, func(s *Server) {
		s.get("/heavy", public, func(c *request) error {
			return s.heavy(c, func(ctx context.Context) error {
				drop()
				<-ctx.Done()
				stopped <- ctx.Err()
				return ctx.Err()
			})
		})
	})
	if _, err := s.stranger().http.Do(must(http.NewRequestWithContext(ctx, http.MethodGet, s.url+"/heavy", nil))(t)); err == nil {
		t.Fatal("a dropped request was answered")
	}
	if err := <-stopped; !errors.Is(err, context.Canceled) {
		t.Errorf("the work ended with %v", err)
	}
}
