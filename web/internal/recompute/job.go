package recompute

import (
	"context"
	"maps"
	"slices"
	"time"

	"credence/domain/program"
)

const firstPause, longestPause = 2 * time.Second, 5 * time.Minute

// job is the work left on one program. The worker's mutex guards it.
type job struct {
	programID int64
	// outdated is set when todo may no longer match the program, and planning while it is redone.
	outdated, planning bool
	todo               []program.Step // most wanted first

	newest  string // the key of the last step
	inHand  string // the key being computed
	abandon context.CancelFunc

	failures map[string]*failure // of single steps, by key
	stalled  *failure            // of the store, which holds up every step
}

// failure puts off the next try, for twice as long each time.
type failure struct {
	message string
	pause   time.Duration
	retryAt time.Time
}

// again returns the failure that follows f, which may be nil.
func (f *failure) again(message string) *failure {
	pause := firstPause
	if f != nil {
		pause = min(2*f.pause, longestPause)
	}
	return &failure{message: message, pause: pause, retryAt: time.Now().Add(pause)}
}

func (f *failure) readyAt() time.Time {
	if f == nil {
		return time.Time{}
	}
	return f.retryAt
}

// plan goes from the newest step back, but takes R₀ third: those three make the dashboard.
func (j *job) plan(steps []program.Step, stored map[string]bool) {
	todo := slices.Clone(steps)
	slices.Reverse(todo)
	if len(todo) > 0 {
		j.newest = todo[0].Key
	}
	if last := len(todo) - 1; last > 2 {
		todo = slices.Insert(todo[:last], 2, steps[0])
	}
	j.todo = slices.DeleteFunc(todo, func(step program.Step) bool { return stored[step.Key] })
	maps.DeleteFunc(j.failures, func(key string, _ *failure) bool { return !hasKey(j.todo, key) })
}

func hasKey(steps []program.Step, key string) bool {
	return slices.ContainsFunc(steps, func(step program.Step) bool { return step.Key == key })
}

func (j *job) readyAt() time.Time {
	if j.stalled != nil || j.outdated || len(j.failures) < len(j.todo) {
		return j.stalled.readyAt()
	}
	var soonest time.Time
	for _, f := range j.failures {
		if soonest.IsZero() || f.retryAt.Before(soonest) {
			soonest = f.retryAt
		}
	}
	return soonest
}

func (j *job) pick(now time.Time) (program.Step, bool) {
	for _, step := range j.todo {
		if !j.outdated && !j.failures[step.Key].readyAt().After(now) {
			return step, true
		}
	}
	return program.Step{}, false
}

func (j *job) finish(key string) {
	j.todo = slices.DeleteFunc(j.todo, func(step program.Step) bool { return step.Key == key })
	delete(j.failures, key)
}

// expects reports whether the step may yet be stored without a pause first.
func (j *job) expects(key string) bool {
	return j.stalled == nil && j.failures[key] == nil && (j.outdated || j.planning || hasKey(j.todo, key))
}

func (j *job) trouble() string {
	if j.stalled != nil {
		return j.stalled.message
	}
	for _, step := range j.todo {
		if f := j.failures[step.Key]; f != nil {
			return f.message
		}
	}
	return ""
}
