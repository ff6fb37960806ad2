package inference

import (
	"fmt"
	"testing"

	"credence/domain/program"
	"credence/domain/program/programtest"
)

func replay(t testing.TB, p program.Program) *program.Timeline {
	t.Helper()
	timeline, err := program.Replay(p)
	if err != nil {
		t.Fatal(err)
	}
	return timeline
}

func lastSnapshot(t testing.TB, engine *Engine, p program.Program, detail Detail) *Snapshot {
	t.Helper()
	steps := replay(t, p).Steps
	snapshot, err := engine.Snapshot(t.Context(), steps[len(steps)-1], detail)
	if err != nil {
		t.Fatal(err)
	}
	return snapshot
}

func BenchmarkLastSnapshotFromCold(b *testing.B) {
	for _, components := range []int{200, 2000} {
		b.Run(fmt.Sprint(components), func(b *testing.B) {
			p := programtest.Large(components)
			for b.Loop() {
				b.ReportMetric(lastSnapshot(b, NewEngine(), p, Brief).EffectiveDraws, "draws")
			}
		})
	}
}

func BenchmarkLastBiasedSnapshotFromCold(b *testing.B) {
	for _, components := range []int{200, 2000} {
		b.Run(fmt.Sprint(components), func(b *testing.B) {
			p := programtest.LargeBiased(components)
			for b.Loop() {
				b.ReportMetric(lastSnapshot(b, NewEngine(), p, Brief).EffectiveDraws, "draws")
			}
		})
	}
}

func BenchmarkOneMoreTest(b *testing.B) {
	p, engine := programtest.Large(200), NewEngine()
	lastSnapshot(b, engine, p, WithModes)
	for i := 0; b.Loop(); i++ {
		test := programtest.PassFail(program.BlockID(fmt.Sprint("c", i%200)), 12, 60+i, 0)
		test.Date = "2026-01-01"
		lastSnapshot(b, engine, p.With(test), WithModes)
	}
}
