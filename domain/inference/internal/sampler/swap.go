package sampler

import (
	"math"
	"math/rand/v2"

	"credence/domain/inference/internal/formula"
)

// crew is the modes of one redundant group. Its failures say how many of its
// units are weak, and little of which.
type crew []suspect

// crews lists those of the redundant groups within the findings.
func (c *circuit) crews(findings []finding) []crew {
	var all []crew
	seen := map[*formula.Expr]bool{}
	var visit func(*formula.Expr, float64)
	visit = func(expr *formula.Expr, age float64) {
		if seen[expr] {
			return
		}
		seen[expr] = true
		var members crew
		for _, part := range expr.Parts {
			visit(part.Expr, age)
			if !expr.IsSum() {
				leaves, copies := inSeries(part.Expr)
				for _, leaf := range leaves {
					members = append(members, c.suspect(leaf, copies[leaf], age))
				}
			}
		}
		if len(members) > 1 {
			all = append(all, members)
		}
	}
	for _, f := range findings {
		visit(f.expr, f.age)
	}
	return all
}

// posting is a variable's place in a crew.
type posting struct {
	crew   crew
	member int
}

// newSwap finds a member a partner. It returns nil if it draws the same variable.
func (c *circuit) newSwap(p posting, random *rand.Rand) *deal {
	first, second := &p.crew[p.member], &p.crew[random.IntN(len(p.crew))]
	if first.variable == second.variable {
		return nil
	}
	return &deal{parties: []*suspect{first, second}, plan: c.plan(first.variable, second.variable)}
}

// swap has two modes exchange their hazards. Done twice it changes nothing, and
// it keeps volume, so only the densities enter the ratio.
func (t *team) swap(d *deal) {
	ratios := t.owed(d.parties)
	t.move(d.plan, func() {
		x, y := t.lanes(d.parties[0].variable), t.lanes(d.parties[1].variable)
		for lane, ratio := range ratios[0] {
			// Half sit out, or every chain of a team would swap in step.
			if gap := math.Log(ratio); finite(gap) && t.source.Uint64()&1 == 0 {
				x[lane], y[lane] = x[lane]-gap, y[lane]+gap
			}
		}
	})
}
