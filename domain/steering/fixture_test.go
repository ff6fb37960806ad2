package steering

import (
	"math"
	"strconv"
	"testing"

	"credence/domain/inference"
	"credence/domain/program"
)

const today = program.Date("2026-01-01")

// part is a component with one mode of slope 1.
func part(id program.BlockID, quantity program.Count) program.Block {
	return program.Block{ID: id, Kind: program.Component, Quantity: &quantity, Modes: []program.Mode{
		{ID: "m", Kind: program.Design, Slope: &program.Uncertain{Value: 1}},
	}}
}

func group(id program.BlockID, kind program.BlockKind, children ...program.Block) program.Block {
	return program.Block{ID: id, Kind: kind, Children: children}
}

func beta(id program.BlockID, successes, failures float64) program.Event {
	return program.Event{Type: program.EventEstimate, On: id.Mode("m"), Expert: "design team", Beta: &[2]float64{successes, failures}}
}

// known pins a part's probability of failure at 12 months.
func known(id program.BlockID, failure float64) program.Event {
	return beta(id, 1e8*(1-failure), 1e8*failure)
}

// build makes a program that reports at 12 months. A target of 0 is none.
func build(target float64, diagram program.Block, events ...program.Event) program.Program {
	p := program.Program{Format: program.Format, Name: "Example", TimeUnit: "months", Ages: []program.Age{{Value: 12}}, Diagram: diagram, Events: events}
	for i := range events {
		events[i].Date = "2025-01-06"
	}
	if target > 0 {
		p.Target = &program.Target{Reliability: target}
	}
	return p
}

func assess(t testing.TB, p program.Program) *Situation {
	t.Helper()
	return must(Assess(t.Context(), inference.NewEngine(), must(program.Replay(p))(t)))(t)
}

// recorded assesses the program with more events really in its log.
func recorded(t testing.TB, p program.Program, events ...program.Event) *Situation {
	t.Helper()
	for i := range events {
		events[i].Date = "2026-06-01"
	}
	return assess(t, p.With(events...))
}

func yearTest(on program.BlockID, units int) Test {
	return Test{On: on, Units: units, Age: program.Age{Value: 12}}
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %.6g, want %.6g ± %.2g", what, got, want, tolerance)
	}
}

func numbered(what string, n int) string { return what + " " + strconv.Itoa(n) }
