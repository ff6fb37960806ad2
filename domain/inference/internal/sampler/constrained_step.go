package sampler

import (
	"math"
	"math/rand/v2"
	"slices"
)

// modeSet is a few modes that exchange hazard among themselves. Two keep the sum at the age of its
// evidence. Three keep it at both ends of its span, as is needed where the evidence shows how the failures
// spread over age.
type modeSet struct {
	modes []*modeHazard
	plan  *plan
}

// newStepSet finds partners for a mode. It returns nil if it draws a variable twice.
func (c *circuit) newStepSet(m sumMembership, random *rand.Rand) *modeSet {
	size := 2
	if m.sum.span.wide() && m.sum.failures >= manyFailures*manyFailures && random.IntN(4) > 0 {
		size = 3
	}
	d := &modeSet{}
	var variables []int
	for next := m.mode; len(variables) < size; next = m.sum.selection.pick(random.Float64()) {
		mode := &m.sum.modes[next]
		if slices.Contains(variables, mode.variable) {
			return nil
		}
		d.modes, variables = append(d.modes, mode), append(variables, mode.variable)
	}
	d.plan = c.plan(variables...)
	return d
}

// constrainedStep moves one mode, the leader, and has the followers make up the difference. The leader
// takes a symmetric step, or else a fresh draw from its local posterior, whose density then cancels. The
// ratio is Λ·Π q(x′)/q(x), times the Jacobian Π h/h′ over the followers.
func (cb *chainBatch) constrainedStep(d *modeSet, past archive) {
	size, first := len(d.modes), cb.random.IntN(len(d.modes))
	var modes [3]*modeHazard
	for i := range size {
		modes[i] = d.modes[(first+i)%size]
	}
	leader, followers := modes[0], modes[1:size]
	rises := cb.compensations(modes[:size])
	fromLocal := cb.source.Uint64()&1 == 0
	cb.begin(d.plan)
	addDensities := func(sign float64) {
		for _, follower := range followers {
			cb.addDensity(follower.variable, sign)
		}
		if !fromLocal {
			cb.addDensity(leader.variable, sign)
		}
	}
	addDensities(-1)
	x, earlier := cb.at(leader.variable), past[leader.variable]
	before := *x
	if fromLocal {
		cb.drawAll(leader.variable)
	}
	var steps [lanes]float64
	for lane := range lanes {
		if !fromLocal {
			x[lane] += earlier[cb.random.IntN(len(earlier))] - earlier[cb.random.IntN(len(earlier))]
		}
		steps[lane], rises[0][lane], rises[1][lane] = x[lane]-before[lane], -rises[0][lane], -rises[1][lane]
	}
	for i := range followers {
		makeUp(&rises[i], &steps)
	}
	for lane := range lanes {
		if !finite(rises[0][lane] + rises[1][lane]) {
			x[lane] = before[lane]
			continue
		}
		for i, follower := range followers {
			cb.lanes(follower.variable)[lane] += rises[i][lane]
			cb.correction[lane] -= rises[i][lane]
		}
	}
	addDensities(1)
	cb.work += densityCost * lanes
	cb.decide(d.plan)
}

// compensations gives the share of its own hazard that each of the other modes must give up when the first
// one doubles.
func (cb *chainBatch) compensations(modes []*modeHazard) (compensation [2][lanes]float64) {
	var early, late [3][lanes]float64
	if len(modes) == 2 {
		cb.share(compensation[0][:], modes[0])
		cb.share(late[0][:], modes[1])
		for lane, share := range late[0] {
			compensation[0][lane] /= share
		}
		return compensation
	}
	for i, mode := range modes {
		cb.share(early[i][:], mode.early)
		cb.share(late[i][:], mode.late)
	}
	for lane := range lanes {
		cross := func(i, j int) float64 { return early[i][lane]*late[j][lane] - early[j][lane]*late[i][lane] }
		whole := cross(1, 2)
		compensation[0][lane], compensation[1][lane] = cross(0, 2)/whole, cross(1, 0)/whole
		// Two followers that age alike cannot keep both sums, so the first keeps one.
		if math.Abs(whole) < 1e-6*early[1][lane]*late[2][lane] {
			compensation[0][lane], compensation[1][lane] = late[0][lane]/late[1][lane], 0
		}
	}
	return compensation
}
