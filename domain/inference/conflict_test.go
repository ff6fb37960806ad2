package inference

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"credence/domain/estimate"
	"credence/domain/program"
	"credence/domain/program/programtest"
)

// conflict is parts in series, with log-normal ranges, and one system test.
type conflict struct {
	parts, units, failed int
	// likely and factor give each part's range; the defaults differ a little.
	likely, factor []float64
	// pair puts the last two parts in parallel.
	pair bool
}

func (c conflict) rangeOf(part int) (likely, factor float64) {
	if c.likely == nil {
		return 1e-4 * (1 + 0.3*float64(part)), 4
	}
	return c.likely[part%len(c.likely)], c.factor[part%len(c.factor)]
}

func (c conflict) program(mode program.ModeID) program.Program {
	p := program.Program{Format: 1, Name: "conflict", TimeUnit: "years", Ages: []program.Age{{Value: 1}}, Diagram: program.Block{ID: "system", Kind: program.Series}}
	for i := range c.parts {
		id := program.BlockID(fmt.Sprint("p", i))
		p.Diagram.Children = append(p.Diagram.Children, program.Block{ID: id, Kind: program.Component, Modes: []program.Mode{{ID: mode, Kind: program.Demand}}})
		likely, factor := c.rangeOf(i)
		p.Events = append(p.Events, program.Event{Type: program.EventEstimate, On: id.Mode(mode), Expert: "design team", Range: &program.Range{
			Unit: estimate.IPTV, Low: 1000 * likely / factor, Likely: 1000 * likely, High: 1000 * likely * factor,
		}})
	}
	if c.pair {
		single := c.parts - 2
		p.Diagram.Children = append(p.Diagram.Children[:single:single], program.Block{ID: "pair", Kind: program.Parallel, Children: p.Diagram.Children[single:]})
	}
	p.Events = append(p.Events, programtest.PassFail("system", 1, c.units, c.failed))
	for i := range p.Events {
		p.Events[i].Date = "2026-01-01"
	}
	return p
}

func (c conflict) prior(part int) distuv.Normal {
	likely, factor := c.rangeOf(part)
	return distuv.Normal{Mu: math.Log(likely), Sigma: math.Log(factor) / 1.6448536}
}

func (c conflict) logLikelihood(hazard float64) float64 {
	return float64(c.failed)*math.Log(-math.Expm1(-hazard)) - float64(c.units-c.failed)*hazard
}

// marginals integrates three parts on a grid, and gives each one's distribution
// function at the upper edges of the grid's cells.
func (c conflict) marginals(from, step float64, cells int) [3][]float64 {
	var prior, marginal [3][]float64
	h := make([]float64, cells)
	for i := range cells {
		x := from + step*(float64(i)+0.5)
		h[i] = math.Exp(x)
		for part := range prior {
			prior[part], marginal[part] = append(prior[part], c.prior(part).LogProb(x)), append(marginal[part], 0)
		}
	}
	// The log likelihood is tabulated finely, since it is needed millions of times.
	const fine = 2e-5
	table, peak := make([]float64, 1/fine), c.logLikelihood(-math.Log1p(-float64(c.failed)/float64(c.units)))
	for i := range table {
		table[i] = c.logLikelihood((float64(i)+0.5)*fine) - peak
	}
	for j := range cells {
		for k := range cells {
			rest := h[j] + h[k]
			if c.pair {
				rest = -math.Log1p(-math.Expm1(-h[j]) * math.Expm1(-h[k]))
			}
			for i := 0; i < cells && h[i]+rest < 1; i++ {
				if logWeight := prior[0][i] + prior[1][j] + prior[2][k] + table[int((h[i]+rest)/fine)]; logWeight > -120 {
					weight := math.Exp(logWeight)
					marginal[0][i], marginal[1][j], marginal[2][k] = marginal[0][i]+weight, marginal[1][j]+weight, marginal[2][k]+weight
				}
			}
		}
	}
	for _, cumulative := range marginal {
		for i := 1; i < cells; i++ {
			cumulative[i] += cumulative[i-1]
		}
		for i := range cumulative {
			cumulative[i] /= cumulative[cells-1]
		}
	}
	return marginal
}

func holdShare(t *testing.T, name string, figure Figure, shareBelow func(hazard float64) float64) {
	t.Helper()
	for _, p := range []float64{0.05, 0.25, 0.5, 0.75, 0.95} {
		if below := shareBelow(figure.Hazard(p)); !(math.Abs(below-p) <= 4*math.Sqrt(p*(1-p)/RequiredDraws)) {
			t.Errorf("%s: %.4f of the exact distribution lies below the %v quantile", name, below, p)
		}
	}
}

func TestBlameIsSharedAsOnAGrid(t *testing.T) {
	for name, c := range map[string]conflict{
		"any one of three":       {parts: 3, units: 200, failed: 40},
		"unlike parts":           {parts: 3, units: 200, failed: 40, likely: []float64{1e-2, 1e-4, 1e-6}, factor: []float64{2.2, 7.5, 26}},
		"narrow ranges":          {parts: 3, units: 600, failed: 120, likely: []float64{2e-3, 2.1e-3, 2.2e-3}, factor: []float64{2}},
		"one part or a pair":     {parts: 3, units: 200, failed: 30, pair: true, likely: []float64{1e-4, 6e-3, 8e-3}, factor: []float64{4}},
		"a little each, or much": {parts: 3, units: 150, failed: 28, likely: []float64{5e-2, 2e-5, 1e-5}, factor: []float64{1.3, 6, 6}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			const from, step, cells = -23, 0.05, 520
			snapshot := lastSnapshot(t, NewEngine(), c.program("m"), Brief)
			if !snapshot.Accurate() {
				t.Errorf("only %.0f effective draws", snapshot.EffectiveDraws)
			}
			for part, cumulative := range c.marginals(from, step, cells) {
				id := fmt.Sprint("p", part)
				holdShare(t, id, snapshot.Item(program.Path(id)).Figures[0], func(hazard float64) float64 {
					cell, within := math.Modf((math.Log(hazard) - from) / step)
					return cumulative[int(cell)-1] + within*(cumulative[int(cell)]-cumulative[int(cell)-1])
				})
			}
		})
	}
}

// With equal ranges every part is as likely as any other to be the worst.
func TestManyEqualPartsShareTheBlameEqually(t *testing.T) {
	const parts = 40
	timeline := replay(t, conflict{parts: parts, units: 400, failed: 100, likely: []float64{2e-5}, factor: []float64{4}}.program("m"))
	posterior, err := NewEngine().Solve(t.Context(), timeline.Now)
	if err != nil {
		t.Fatal(err)
	}
	for _, part := range timeline.Now.Root.Children {
		hazards, _ := posterior.At(1).Hazards(part)
		guilty := 0.0
		for _, hazard := range hazards {
			if hazard > 0.1 {
				guilty += 1.0 / Draws
			}
		}
		if want := 1.0 / parts; math.Abs(guilty-want) > 4.5*math.Sqrt(want*(1-want)/RequiredDraws) {
			t.Errorf("%s is to blame in %.4f of the draws, want %.4f", part.ID, guilty, want)
		}
	}
}

// The same holds for redundant groups, any one of which could have failed.
func TestEqualRedundantGroupsShareTheBlameEqually(t *testing.T) {
	const groups = 5
	for name, c := range map[string]struct {
		size int
		k    program.Count
	}{"pairs": {2, 1}, "two of three": {3, 2}} {
		p := conflict{parts: groups * c.size, units: 200, failed: 30, likely: []float64{2e-3}, factor: []float64{4}}.program("m")
		parts := p.Diagram.Children
		p.Diagram.Children = nil
		for members := range slices.Chunk(parts, c.size) {
			p.Diagram.Children = append(p.Diagram.Children, program.Block{ID: "with " + members[0].ID, Kind: program.KOfN, K: &c.k, Children: members})
		}
		snapshot := lastSnapshot(t, NewEngine(), p, Brief)
		for _, group := range p.Diagram.Children {
			guilty := 1 - snapshot.Item(group.ID.Path()).Figures[0].ChanceBelow(0.02)
			// A figure is kept at steps of 2.5% here, which blurs a jump by up to that.
			if want := 1.0 / groups; math.Abs(guilty-want) > 0.025+4*math.Sqrt(want*(1-want)/RequiredDraws) || !snapshot.Accurate() {
				t.Errorf("%s: the group %s is to blame in %.3f of %.0f draws, want %.3f", name, group.ID, guilty, snapshot.EffectiveDraws, want)
			}
		}
	}
}
