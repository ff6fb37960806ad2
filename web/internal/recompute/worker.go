// Package recompute keeps a stored snapshot for every current step of every program.
package recompute

import (
	"context"
	"fmt"
	"log/slog"
	"runtime/debug"
	"slices"
	"sync"
	"time"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/store"
)

const (
	// lanes is how many programs are worked on at once.
	lanes = 2
	// A step that takes longer than slowAfter goes on in a slow lane, if one is free, so that a few
	// huge programs do not hold up all the others.
	slowLanes = 4
	slowAfter = 2 * time.Second
)

// Compute works out the snapshot of a step.
type Compute func(context.Context, program.Step) (*inference.Snapshot, error)

// Worker computes the missing snapshots, one step of each program in turn. It keeps nothing that
// a restart would lose: the work to do is whatever the database lacks.
type Worker struct {
	store   *store.Store
	compute Compute
	log     *slog.Logger

	mu      sync.Mutex
	jobs    map[int64]*job
	queue   []*job        // waiting for their turn
	changed chan struct{} // closed, and replaced, at every change of the above
}

// New returns a worker that hears of every change made through the store.
func New(db *store.Store, compute Compute, log *slog.Logger) *Worker {
	w := &Worker{store: db, compute: compute, log: log, jobs: map[int64]*job{}, changed: make(chan struct{})}
	db.Watch(w.revised)
	return w
}

// Run works until ctx ends.
func (w *Worker) Run(ctx context.Context) {
	behind, err := w.store.ProgramsBehind(ctx)
	if err != nil && ctx.Err() == nil {
		w.log.Error("could not list the missing snapshots; each program resumes when it is opened", "error", err)
	}
	for _, id := range behind {
		w.Ensure(id)
	}
	var running sync.WaitGroup
	slow := make(chan struct{}, slowLanes)
	for range lanes {
		running.Go(func() {
			for j := w.next(ctx); j != nil; j = w.next(ctx) {
				done := make(chan struct{})
				running.Go(func() {
					defer close(done)
					w.work(ctx, j)
				})
				if movesOver(done, slow) {
					running.Go(func() {
						<-done
						<-slow
					})
				}
			}
		})
	}
	running.Wait()
}

// movesOver waits until a step is done, or has proved slow and taken a slow lane.
func movesOver(done <-chan struct{}, slow chan<- struct{}) bool {
	select {
	case <-done:
		return false
	case <-time.After(slowAfter):
	}
	select {
	case <-done:
		return false
	case slow <- struct{}{}:
		return true
	}
}

// Ensure has a program's missing snapshots computed, if that is not in hand already.
func (w *Worker) Ensure(programID int64) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.jobOf(programID)
}

func (w *Worker) jobOf(programID int64) *job {
	j := w.jobs[programID]
	if j == nil {
		j = &job{programID: programID, outdated: true, failures: map[string]*failure{}}
		w.jobs[programID], w.queue = j, append(w.queue, j)
		w.announce()
	}
	return j
}

// revised abandons the step in hand if it has been replaced, or was only filling in the past.
// A newest step is finished, or steady writing would leave the dashboard with none.
func (w *Worker) revised(revision *store.Revision) {
	w.mu.Lock()
	defer w.mu.Unlock()
	j := w.jobOf(revision.ProgramID)
	j.outdated = true
	if j.abandon != nil && (j.inHand != j.newest || !hasKey(revision.Steps, j.inHand)) {
		j.abandon()
	}
	w.announce()
}

func (w *Worker) announce() {
	close(w.changed)
	w.changed = make(chan struct{})
}

// next waits for a job that has something to do, or returns nil once ctx ends.
func (w *Worker) next(ctx context.Context) *job {
	for ctx.Err() == nil {
		w.mu.Lock()
		now, soonest := time.Now(), longestPause
		for i, j := range w.queue {
			wait := j.readyAt().Sub(now)
			if wait <= 0 {
				w.queue = slices.Delete(w.queue, i, i+1)
				w.mu.Unlock()
				return j
			}
			soonest = min(soonest, wait)
		}
		changed := w.changed
		w.mu.Unlock()
		select {
		case <-changed:
		case <-time.After(soonest):
		case <-ctx.Done():
		}
	}
	return nil
}

// work gives a job one turn, and queues it again if it is not finished.
func (w *Worker) work(ctx context.Context, j *job) {
	err := w.plan(ctx, j)
	if err == nil {
		err = w.computeOne(ctx, j)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	defer w.announce()
	if err == nil {
		j.stalled = nil
	} else if ctx.Err() == nil {
		w.log.Error("could not store a snapshot", "program", j.programID, "error", err)
		j.stalled = j.stalled.again(storageMessage(err))
	}
	if j.outdated || len(j.todo) > 0 {
		w.queue = append(w.queue, j)
	} else {
		delete(w.jobs, j.programID)
	}
}

func storageMessage(err error) string {
	if store.CodeOf(err) == store.Full {
		return "The server's disk is full, so new snapshots cannot be stored."
	}
	return "The server could not read or store a snapshot."
}

// plan lists the steps that lack a snapshot, if the program has changed since it last did.
func (w *Worker) plan(ctx context.Context, j *job) error {
	w.mu.Lock()
	outdated := j.outdated
	j.outdated, j.planning = false, outdated
	w.mu.Unlock()
	if !outdated {
		return nil
	}
	revision, err := w.store.Current(ctx, j.programID)
	var stored map[string]bool
	if err == nil {
		stored, err = w.store.SnapshotKeys(ctx, j.programID)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	j.planning = false
	if err != nil {
		j.outdated = true
		return err
	}
	j.plan(revision.Steps, stored)
	return nil
}

// computeOne returns only errors of the store. A step that cannot be computed is put off by
// itself, and the others go on.
func (w *Worker) computeOne(ctx context.Context, j *job) error {
	computing, abandon := context.WithCancel(ctx)
	defer abandon()
	w.mu.Lock()
	step, ok := j.pick(time.Now())
	if ok {
		j.inHand, j.abandon = step.Key, abandon
	}
	w.mu.Unlock()
	if !ok {
		return nil
	}
	snapshot, err := w.computeSafely(computing, step)
	if err == nil {
		if err := w.store.SaveSnapshot(ctx, j.programID, step.Key, snapshot); err != nil {
			return err
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	j.inHand, j.abandon = "", nil
	if err == nil {
		j.finish(step.Key)
	} else if computing.Err() == nil {
		w.log.Error("could not compute a snapshot", "program", j.programID, "step", step.Number, "error", err)
		j.failures[step.Key] = j.failures[step.Key].again(fmt.Sprintf("The snapshot after event %q could not be computed.", step.Last().ID))
	}
	return nil
}

func (w *Worker) computeSafely(ctx context.Context, step program.Step) (snapshot *inference.Snapshot, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	return w.compute(ctx, step)
}

// Trouble says, in words for the page, why a program's snapshots are held up, or "".
func (w *Worker) Trouble(programID int64) string {
	w.mu.Lock()
	defer w.mu.Unlock()
	if j := w.jobs[programID]; j != nil {
		return j.trouble()
	}
	return ""
}

// Await returns once the step with that key is stored, has failed or has been replaced, or ctx ends.
func (w *Worker) Await(ctx context.Context, programID int64, key string) {
	for {
		w.mu.Lock()
		j, changed := w.jobs[programID], w.changed
		expected := j != nil && j.expects(key)
		w.mu.Unlock()
		if !expected {
			return
		}
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
	}
}
