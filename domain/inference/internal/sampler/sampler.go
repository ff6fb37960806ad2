// Package sampler draws from the posterior of one group of variables.
//
// The state is x, the logarithms of the variables. The target density is
//
//	Π qᵢ(xᵢ) · L(x)^T
//
// where qᵢ is a variable's local posterior (its prior times the evidence that speaks of it alone, solved
// on a grid), L is the likelihood of the evidence that links variables, and T is the inverse temperature.
// Sequential Monte Carlo raises T from 0 to 1, and then Markov chains run until their own autocorrelation
// shows that the draws are good enough. Every move is a Metropolis–Hastings step. Its comment gives the
// proposal and the acceptance ratio, in which a prime marks the proposed state and Λ is (L(x′)/L(x))^T.
package sampler

import (
	"context"
	"math/rand/v2"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
	"credence/domain/internal/parallel"
)

const (
	// A group whose sweep costs less than this, in the units of costs, takes a few milliseconds for each
	// batch, so it can afford many more particles while tempering.
	cheapGroup = 1500
	// The work that may have been done by the end of each stage, in allowances. An allowance is a few
	// seconds, and the chains get most of the work, since only they give draws.
	explainShare, temperShare, chainShare = 1.0 / 8, 1.0 / 2, 8
)

// run is the sampling of one linked group.
type run struct {
	*schedule
	batches    []*chainBatch
	everything *plan
	// allowance bounds the work of each stage, in the shares above. Retired is
	// the work of batches that have stopped.
	allowance, retired float64
	window
}

// Sample returns column.Draws draws of each variable of a linked group, in the
// order of its marginals. If its budget of work runs out it returns what it has,
// and the draws' own autocorrelation shows it.
func Sample(ctx context.Context, group *formula.Group, locals []*LocalPosterior) ([][]float32, error) {
	r := start(group, locals)
	if err := r.seekExplanations(ctx); err != nil {
		return nil, err
	}
	if err := r.temper(ctx); err != nil {
		return nil, err
	}
	population := len(r.batches) * lanes
	r.past.remember(r.batches)
	r.tune(r.batches)
	r.retired = r.work()
	r.batches = r.batches[:column.Chains/lanes]
	for _, cb := range r.batches {
		cb.work = 0
	}
	if err := r.open(ctx, len(locals)+len(r.sums)); err != nil {
		return nil, err
	}
	if group.Brisk {
		err := r.fillWindow(ctx)
		return r.draws[:len(locals)], err
	}
	err := r.converge(ctx, max(population, 512))
	return r.draws[:len(locals)], err
}

// fillWindow runs a warm-up and one window, with the moves that tempering left.
func (r *run) fillWindow(ctx context.Context) error {
	err := r.segment(ctx)
	for r.filled = 0; err == nil && r.filled < segments; {
		err = r.segment(ctx)
	}
	return err
}

func start(group *formula.Group, locals []*LocalPosterior) *run {
	variables := make([]*formula.Variable, len(locals))
	for i, marginal := range group.Marginals {
		variables[i] = marginal.Variable
	}
	c := compile(variables, group.Terms)
	r := &run{schedule: newSchedule(c, group, locals), everything: c.everything(), allowance: 3e9 + 2e6*float64(len(locals))}
	if r.allowedInefficiency = usualInefficiency; group.Thorough {
		r.allowedInefficiency = thoroughInefficiency
	}
	sweepCost := 0.0
	for i := range r.variables {
		sweepCost += r.variables[i].alone.plan.cost
	}
	batches := column.Chains / lanes
	if sweepCost < 4*cheapGroup {
		batches *= 4
	}
	if sweepCost < cheapGroup {
		batches *= 2
	}
	for i := range batches {
		cb := newChainBatch(c, locals, rand.NewPCG(group.Digest.Seed(i)))
		for variable := range locals {
			cb.drawAll(variable)
		}
		cb.run(r.everything)
		r.batches = append(r.batches, cb)
	}
	return r
}

func (r *run) work() float64 {
	total := r.retired
	for _, cb := range r.batches {
		total += cb.work
	}
	return total
}

// converge runs segments until the window of draws is good enough.
func (r *run) converge(ctx context.Context, archiveSize int) error {
	var slowOnes []slowSeries
	// settled counts the segments since more effort was last called for. The
	// very first is a warm-up, and counts for nothing.
	for turn, settled := 1, 0; ; turn, settled = turn+1, settled+1 {
		before := r.work()
		if err := r.makeRoom(ctx, worst(slowOnes) > thinBelow); err != nil {
			return err
		}
		if err := r.segment(ctx); err != nil {
			return err
		}
		r.past.add(r.batches, archiveSize, turn)
		if turn == 1 {
			r.filled = 0
		}
		// How many times dearer the segments of one more window could be.
		room := (chainShare*r.allowance - r.work()) / ((r.work() - before) * (segments + 2))
		if r.filled == segments {
			if len(slowOnes) > 0 {
				slowOnes = r.findSlow(ctx, segments, slowOnes)
			}
			if len(slowOnes) == 0 {
				slowOnes = r.findSlow(ctx, segments, nil)
			}
			if len(slowOnes) == 0 || (room < 1 && settled >= segments) {
				return ctx.Err()
			}
		}
		// Once the window is full there is little left to learn.
		learning := r.filled < segments || settled%2 == 0
		if learning {
			r.rearrange(r.batches)
		}
		var slow []slowSeries
		switch {
		case room < 1.3: // Any escalation adds about a third to the cost, which the budget would not cover.
		case settled >= segments && (worst(slowOnes) > thinBelow || settled >= 2*segments):
			slow = slowOnes
		case (settled == 2 || settled == 4) && (r.filled < segments || worst(slowOnes) > thinBelow):
			slow = r.findSlow(ctx, settled, slowOnes)
		}
		if len(slow) > 0 {
			r.escalate(slow, min(room, 4))
			settled = 0
		}
		if learning || len(slow) > 0 {
			r.refit(r.batches[0])
		}
	}
}

// segment adds draws at the end of the window.
func (r *run) segment(ctx context.Context) error {
	first := r.filled * segmentDraws
	r.filled++
	return parallel.Do(ctx, len(r.batches), func(i int) {
		cb := r.batches[i]
		for time := 0; time < segmentTimes && ctx.Err() == nil; time++ {
			for range r.sweeps {
				r.sweep(cb)
			}
			row := first + time*column.Chains + i*lanes
			for variable := range r.variables {
				column.Narrow(r.draws[variable][row:], cb.lanes(r.circuit.value(variable)))
			}
			for j, sum := range r.sums {
				column.Narrow(r.draws[len(r.variables)+j][row:], cb.lanes(sum.total.cell))
			}
		}
	})
}
