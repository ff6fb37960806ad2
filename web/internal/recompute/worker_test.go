package recompute

import (
	"context"
	"errors"
	"log/slog"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store"
)

// bench is a store and a worker whose computation takes a second of the test's own clock.
type bench struct {
	t      *testing.T
	store  *store.Store
	worker *Worker
	during func(program.Step) error

	mu      sync.Mutex
	started []program.EventID
}

func (b *bench) check(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatal(err)
	}
}

func withBench(t *testing.T, test func(*bench)) {
	path := filepath.Join(t.TempDir(), "test.db")
	synctest.Test(t, func(t *testing.T) {
		b := &bench{t: t, during: func(program.Step) error { return nil }}
		var err error
		b.store, err = store.Open(t.Context(), path, time.Now)
		b.check(err)
		t.Cleanup(func() { b.check(b.store.Close()) })
		test(b)
	})
}

func (b *bench) start() {
	b.worker = New(b.store, b.compute, slog.New(slog.DiscardHandler))
	var running sync.WaitGroup
	running.Go(func() { b.worker.Run(b.t.Context()) })
	b.t.Cleanup(running.Wait)
}

func (b *bench) compute(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
	b.mu.Lock()
	b.started = append(b.started, step.Last().ID)
	during := b.during
	b.mu.Unlock()
	select {
	case <-time.After(time.Second):
		return &inference.Snapshot{Step: step.Number}, during(step)
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// after lets time pass, and lists the steps begun so far.
func (b *bench) after(d time.Duration) []program.EventID {
	time.Sleep(d)
	synctest.Wait()
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.started)
}

func estimates(date program.Date, ids ...program.EventID) []program.Event {
	var events []program.Event
	for _, id := range ids {
		events = append(events, program.Event{ID: id, Date: date, Type: program.EventEstimate, On: "part/mode", Expert: "design", Beta: &[2]float64{9, 1}})
	}
	return events
}

func (b *bench) create(ids ...program.EventID) *store.Revision {
	timeline, err := program.Replay(program.Program{
		Format: 1, Name: "Part", TimeUnit: "months", Ages: []program.Age{{Value: 12}}, Events: estimates("2025-02-01", ids...),
		Diagram: program.Block{ID: "part", Kind: program.Component, Modes: []program.Mode{{ID: "mode", Kind: program.Demand}}},
	})
	b.check(err)
	revision, err := b.store.CreateProgram(b.t.Context(), timeline, 0)
	b.check(err)
	return revision
}

func (b *bench) wantBehind(want ...int64) {
	b.t.Helper()
	behind, err := b.store.ProgramsBehind(b.t.Context())
	if b.check(err); !slices.Equal(behind, want) {
		b.t.Errorf("programs %v are behind, want %v", behind, want)
	}
}

func TestResumesWithWhatTheDashboardNeeds(t *testing.T) {
	withBench(t, func(b *bench) {
		b.create("r0", "r1", "r2", "r3", "r4")
		b.start()
		if got := b.after(time.Minute); !slices.Equal(got, []program.EventID{"r4", "r3", "r0", "r2", "r1"}) {
			t.Errorf("order %v", got)
		}
		b.wantBehind()
	})
}

func TestLongProgramsDoNotHoldUpAShortOne(t *testing.T) {
	withBench(t, func(b *bench) {
		b.start()
		for range lanes {
			b.create("a", "b", "c", "d", "e", "f", "g", "h")
		}
		b.after(time.Second / 2)
		short, asked := b.create("short"), time.Now()
		b.worker.Await(b.t.Context(), short.ProgramID, short.Steps[0].Key)
		if waited := time.Since(asked); waited != 1500*time.Millisecond {
			t.Errorf("waited %v", waited)
		}
		b.wantBehind(1, 2)
	})
}

func TestAReplacedStepIsAbandoned(t *testing.T) {
	withBench(t, func(b *bench) {
		b.start()
		first := b.create("late")
		b.after(time.Second / 2)
		_, err := b.store.Append(b.t.Context(), first.ProgramID, store.Change{Events: estimates("2025-01-01", "early")})
		b.check(err)
		if got := b.after(time.Minute); !slices.Equal(got, []program.EventID{"late", "late", "early"}) {
			t.Errorf("order %v", got)
		}
		if _, err := b.store.Snapshot(b.t.Context(), first.ProgramID, first.Steps[0].Key); store.CodeOf(err) != store.NotFound {
			t.Errorf("the replaced step was finished: %v", err)
		}
		b.wantBehind()
	})
}

func TestANewEventGoesAheadOfThePast(t *testing.T) {
	withBench(t, func(b *bench) {
		b.start()
		id := b.create("r0", "r1").ProgramID
		b.after(1500 * time.Millisecond)
		for _, event := range estimates("2025-03-01", "r2", "r3") {
			_, err := b.store.Append(b.t.Context(), id, store.Change{Events: []program.Event{event}})
			b.check(err)
			b.after(time.Second / 2)
		}
		if got := b.after(time.Minute); !slices.Equal(got, []program.EventID{"r1", "r0", "r2", "r3", "r0"}) {
			t.Errorf("order %v", got)
		}
	})
}

func TestAFailingStepIsReportedAndRetriedSlowly(t *testing.T) {
	for name, fail := range map[string]func() error{"panic": func() error { panic("bug") }, "error": func() error { return errors.New("bug") }} {
		withBench(t, func(b *bench) {
			mendedAt := time.Now().Add(time.Minute)
			b.during = func(step program.Step) error {
				if step.Last().ID == "bad" && time.Now().Before(mendedAt) {
					return fail()
				}
				return nil
			}
			b.start()
			id := b.create("good", "bad").ProgramID
			if got := b.after(50 * time.Second); len(got) > 7 || got[1] != "good" || !strings.Contains(b.worker.Trouble(id), `"bad"`) {
				t.Errorf("%s: began %v, with the trouble %q", name, got, b.worker.Trouble(id))
			}
			if b.after(2 * longestPause); b.worker.Trouble(id) != "" {
				t.Errorf("%s: the trouble stayed", name)
			}
			b.wantBehind()
		})
	}
}

func TestAStoreThatFailsIsNotHammered(t *testing.T) {
	withBench(t, func(b *bench) {
		b.start()
		id := b.create("a", "b", "c").ProgramID
		b.after(time.Second / 2)
		b.check(b.store.Close())
		if got := b.after(time.Minute); len(got) > 6 || !strings.Contains(b.worker.Trouble(id), "store") {
			t.Errorf("began %v, with the trouble %q", got, b.worker.Trouble(id))
		}
	})
}
