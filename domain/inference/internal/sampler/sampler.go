// Package sampler draws from the posterior of one group of variables.
//
// Each variable's own evidence is solved on a grid, which gives its base. The
// evidence that links variables is tempered in, and then Markov chains run, with
// more and bolder moves for whatever mixes slowly, until their own
// autocorrelation shows that the draws are good enough.
package sampler

import (
	"context"
	"math/rand/v2"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

const (
	// A group whose variables each cost less than this in all, in the units of
	// costs, can afford many particles and bold moves from the start.
	cheapGroup = 1500
	// The work that may have been done by the end of each stage, in allowances.
	explainShare, temperShare, chainShare = 1.0 / 8, 1.0 / 2, 8
)

// run is the sampling of one linked group.
type run struct {
	*schedule
	teams      []*team
	everything *plan
	// allowance bounds the work of each stage, in the shares above. Retired is
	// the work of teams that have stopped.
	allowance, retired float64
	window
}

// Sample returns column.Draws draws of each variable of a linked group, in the
// order of its marginals. If its budget of work runs out it returns what it has,
// and the draws' own autocorrelation shows it.
func Sample(ctx context.Context, group *formula.Group, bases []*Base) ([][]float32, error) {
	r := start(group, bases)
	if err := r.seekExplanations(ctx); err != nil {
		return nil, err
	}
	if err := r.temper(ctx); err != nil {
		return nil, err
	}
	population := len(r.teams) * lanes
	r.past.remember(r.teams, population)
	r.tune(r.teams)
	r.retired = r.work()
	r.teams = r.teams[:column.Chains/lanes]
	for _, t := range r.teams {
		t.work = 0
	}
	if err := r.open(ctx, len(bases)+len(r.charges)); err != nil {
		return nil, err
	}
	if err := r.converge(ctx, max(population, 512)); err != nil {
		return nil, err
	}
	return r.draws[:len(bases)], nil
}

func start(group *formula.Group, bases []*Base) *run {
	variables := make([]*formula.Variable, len(bases))
	for i, marginal := range group.Marginals {
		variables[i] = marginal.Variable
	}
	c := compile(variables, group.Terms)
	r := &run{schedule: newSchedule(c, group, bases), everything: c.everything(), allowance: 3e9 + 2e6*float64(len(bases))}
	if r.bar = usualBar; group.Thorough {
		r.bar = thoroughBar
	}
	sweepCost := 0.0
	for i := range r.cares {
		sweepCost += r.cares[i].alone.plan.cost
	}
	teams := column.Chains / lanes
	if sweepCost < 4*cheapGroup {
		teams *= 4
	}
	if sweepCost < cheapGroup {
		teams *= 2
	}
	for i := range teams {
		t := newTeam(c, bases, rand.NewPCG(group.Digest.Seed(i)))
		for variable, base := range bases {
			base.draw(t.lanes(variable), &t.source)
		}
		t.run(r.everything)
		r.teams = append(r.teams, t)
	}
	return r
}

func (r *run) work() float64 {
	total := r.retired
	for _, t := range r.teams {
		total += t.work
	}
	return total
}

// converge runs segments until the window of draws is good enough.
func (r *run) converge(ctx context.Context, archiveSize int) error {
	var laggards []laggard
	// settled counts the segments since more effort was last called for. The
	// very first is a warm-up, and counts for nothing.
	for settled, warm := 0, false; ; settled, warm = settled+1, true {
		before := r.work()
		if err := r.makeRoom(ctx, worst(laggards) > thinBelow); err != nil {
			return err
		}
		if err := r.segment(ctx); err != nil {
			return err
		}
		r.past.remember(r.teams, archiveSize)
		if !warm {
			r.filled = 0
		}
		// How many times dearer the segments of one more window could be.
		room := (chainShare*r.allowance - r.work()) / ((r.work() - before) * (segments + 2))
		if r.filled == segments {
			if len(laggards) > 0 {
				laggards = r.lagging(ctx, segments, laggards)
			}
			if len(laggards) == 0 {
				laggards = r.lagging(ctx, segments, nil)
			}
			if len(laggards) == 0 || (room < 1 && settled >= segments) {
				return ctx.Err()
			}
		}
		// Once the window is full there is little left to learn.
		if r.filled < segments || settled%2 == 0 {
			r.tune(r.teams)
		}
		var slow []laggard
		switch {
		case room < 1.3:
		case settled >= segments && (worst(laggards) > thinBelow || settled >= 2*segments):
			slow = laggards
		case (settled == 2 || settled == 4) && (r.filled < segments || worst(laggards) > thinBelow):
			slow = r.lagging(ctx, settled, laggards)
		}
		if len(slow) > 0 {
			r.escalate(slow, min(room, 4))
			r.refit(r.teams[0])
			settled = 0
		}
	}
}

// segment adds draws at the end of the window.
func (r *run) segment(ctx context.Context) error {
	first := r.filled * segmentDraws
	r.filled++
	return Parallel(ctx, len(r.teams), func(i int) {
		t := r.teams[i]
		for time := 0; time < segmentTimes && ctx.Err() == nil; time++ {
			for range r.sweeps {
				r.sweep(t)
			}
			row := first + time*column.Chains + i*lanes
			for variable := range r.cares {
				column.Narrow(r.draws[variable][row:], t.lanes(r.circuit.value(variable)))
			}
			for j, ch := range r.charges {
				column.Narrow(r.draws[len(r.cares)+j][row:], t.lanes(ch.total.cell))
			}
		}
	})
}
