package inference

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"credence/domain/program"
)

// Two large fleets fix the system's hazard at two ages, which leaves three groups
// of unlike slopes one thin ridge to lie on. Gamma priors of one rate add up, so
// each group's prior is a gamma, and the ridge can be integrated.
func TestFleetsAtTwoAgesLeaveTheRightRidge(t *testing.T) {
	t.Parallel()
	const partsInGroup, shape, rate, units, late = 4, 0.6, 150.0, 200_000, 3.0
	slopes, failures := [3]float64{0.5, 1, 2}, [2]program.Count{10_000, 36_000}
	p := program.Program{Format: 1, Name: "fleets", TimeUnit: "years", Ages: []program.Age{{Value: 1}}, Diagram: program.Block{ID: "system", Kind: program.Series}}
	for g, slope := range slopes {
		group := program.Block{ID: program.BlockID(fmt.Sprint("g", g)), Kind: program.Series}
		for i := range partsInGroup {
			id := program.BlockID(fmt.Sprint("p", g, i))
			group.Children = append(group.Children, program.Block{ID: id, Kind: program.Component, Modes: []program.Mode{{ID: "m", Kind: program.Design, Slope: &program.Uncertain{Value: slope}}}})
			p.Events = append(p.Events, program.Event{Date: "2026-01-01", Type: program.EventEstimate, On: id.Mode("m"), Expert: "design team", Gamma: &[2]float64{shape, rate}})
		}
		p.Diagram.Children = append(p.Diagram.Children, group)
	}
	for i, age := range []float64{1, late} {
		p.Events = append(p.Events, program.Event{Date: "2026-01-01", Type: program.EventTest, On: "system", Results: []program.Result{
			{State: program.Repaired, Age: &program.Age{Value: age}, Count: new(program.Count(units)), Failures: &failures[i]},
		}})
	}

	// The grid is over the first group's hazard and the two totals, a linear change of variables.
	const cells, step, across = 4000, 1e-5, 12
	type total struct{ hazard, logLikelihood float64 }
	var totals [2][]total
	for i, count := range failures {
		f := float64(count)
		for j := -across; j <= across; j++ {
			expected := f + 6*math.Sqrt(f)*float64(j)/across
			totals[i] = append(totals[i], total{expected / units, f*math.Log(expected/f) - (expected - f)})
		}
	}
	var shares [3][cells]float64
	for cell := range cells {
		for _, first := range totals[0] {
			for _, second := range totals[1] {
				h := [3]float64{(float64(cell) + 0.5) * step}
				rest := first.hazard - h[0]
				h[2] = (second.hazard - h[0]*math.Sqrt(late) - rest*late) / (late*late - late)
				if h[1] = rest - h[2]; min(h[1], h[2]) <= 0 {
					continue
				}
				weight := math.Exp(first.logLikelihood + second.logLikelihood + (partsInGroup*shape-1)*math.Log(h[0]*h[1]*h[2]) - rate*first.hazard)
				for g := range h {
					shares[g][min(int(h[g]/step), cells-1)] += weight
				}
			}
		}
	}

	snapshot := lastSnapshot(t, NewEngine(), p, Brief)
	if !snapshot.Accurate() {
		t.Errorf("only %.0f effective draws", snapshot.EffectiveDraws)
	}
	for g, group := range p.Diagram.Children {
		holdShare(t, string(group.ID), snapshot.Item(group.ID.Path()).Figures[0], func(hazard float64) float64 {
			return floats.Sum(shares[g][:min(int(hazard/step+0.5), cells)]) / floats.Sum(shares[g][:])
		})
	}
}
