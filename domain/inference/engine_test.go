package inference

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/program"
	"credence/domain/program/programtest"
)

func TestSameDigitsFromColdFromCacheAndOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	p, warm := programtest.Large(20), NewEngine()
	var want *Snapshot
	for _, step := range replay(t, p).Steps {
		var err error
		if want, err = warm.Snapshot(t.Context(), step, Full); err != nil {
			t.Fatal(err)
		}
	}
	for _, cores := range []int{1, 7} {
		runtime.GOMAXPROCS(cores)
		if got := lastSnapshot(t, NewEngine(), p, Full); !reflect.DeepEqual(got, want) {
			t.Errorf("a cold run on %d cores differs from one that followed every step", cores)
		}
	}
}

func TestUntouchedBlocksKeepTheirDigits(t *testing.T) {
	p := programtest.Large(20)
	p.Events = slices.DeleteFunc(p.Events, func(e program.Event) bool { return e.On == "system" })
	test := programtest.PassFail("c3", 12, 50, 2)
	test.Date = "2026-01-01"
	before, after := lastSnapshot(t, NewEngine(), p, Brief), lastSnapshot(t, NewEngine(), p.With(test), Brief)
	for path, untouched := range map[program.Path]bool{"c3": false, "s0": false, "system": false, "s1": true, "c13": true} {
		if same := reflect.DeepEqual(before.Item(path), after.Item(path)); same != untouched {
			t.Errorf("%s kept its digits: %v, want %v", path, same, untouched)
		}
	}
}

func TestNothingIsInventedForAModeWithNoEstimate(t *testing.T) {
	p := written(t, twoParts, estimateOf("a/m", `"gamma": [2, 100]`), estimateOf("b/m", `"gamma": [2, 100]`),
		`{"type": "redesign", "on": "b"}`, testOf("s", `{"state": "failed_by"}`))
	p.Target = &program.Target{Reliability: 0.9}
	summary := lastSnapshot(t, NewEngine(), p, Full).Summary()
	if len(summary.Blocks) != 1 || summary.Blocks["a"] == nil || summary.TargetChance != nil {
		t.Errorf("only a should have a figure; got %+v", summary)
	}
	if !slices.Equal(summary.WaitingFor, []program.Path{"b/m"}) || !slices.Equal(summary.Held, []program.EventID{"e4"}) {
		t.Errorf("waiting for %v and holding %v", summary.WaitingFor, summary.Held)
	}
}

func TestACancelledSolveStopsAndLeavesNothingHalfDone(t *testing.T) {
	p, engine := programtest.Large(20), NewEngine()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := engine.Solve(ctx, replay(t, p).Now); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want a cancellation", err)
	}
	if !reflect.DeepEqual(lastSnapshot(t, engine, p, Brief), lastSnapshot(t, NewEngine(), p, Brief)) {
		t.Error("the cancelled solve changed a later result")
	}
}

// Gammas of one rate add up. The widths leave a last bundle of one part, and bundles of bundles.
func TestAWideSeriesAddsUpAllItsParts(t *testing.T) {
	for _, parts := range []int{33, 1100} {
		p := conflict{parts: parts}.program("m")
		p.Events = p.Events[:parts]
		for i := range p.Events {
			p.Events[i].Range, p.Events[i].Gamma = nil, &[2]float64{50, 1e6}
		}
		holdShare(t, fmt.Sprint(parts, " parts"), lastSnapshot(t, NewEngine(), p, Brief).Items[0].Figures[0], distuv.Gamma{Alpha: 50 * float64(parts), Beta: 1e6}.CDF)
	}
}
