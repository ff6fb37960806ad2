package sampler

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// deal is a few suspects of one charge that trade hazard among themselves. Two
// keep the sum at the charge's age. Three keep it at both ends of its span, as
// is needed where the evidence shows how the failures spread over age.
type deal struct {
	parties []*suspect
	plan    *plan
}

// newDeal finds partners for a suspect. It returns nil if it draws one twice.
func (c *circuit) newDeal(m membership, random *rand.Rand) *deal {
	size := 2
	if m.charge.span.wide() && m.charge.failures >= manyFailures*manyFailures && random.IntN(4) > 0 {
		size = 3
	}
	d := &deal{}
	var variables []int
	for next := m.suspect; len(variables) < size; next = m.charge.odds.pick(random.Float64()) {
		party := &m.charge.suspects[next]
		if slices.Contains(variables, party.variable) {
			return nil
		}
		d.parties, variables = append(d.parties, party), append(variables, party.variable)
	}
	d.plan = c.plan(variables...)
	return d
}

// trade moves one party, and has the others make up the difference.
func (t *team) trade(d *deal, past archive) {
	size, first := len(d.parties), t.random.IntN(len(d.parties))
	var parties [3]*suspect
	for i := range size {
		parties[i] = d.parties[(first+i)%size]
	}
	mover, makers := parties[0], parties[1:size]
	owed := t.owed(parties[:size])
	fromBase := t.source.Uint64()&1 == 0
	t.begin(d.plan)
	weigh := func(sign float64) {
		for _, maker := range makers {
			t.addDensity(maker.variable, sign)
		}
		if !fromBase {
			t.addDensity(mover.variable, sign)
		}
	}
	weigh(-1)
	x, steps := t.lanes(mover.variable), past[mover.variable]
	for lane := range lanes {
		fresh := x[lane] + steps[t.random.IntN(len(steps))] - steps[t.random.IntN(len(steps))]
		if fromBase {
			fresh = t.drawOne(mover.variable)
		}
		var rises [2]float64
		change := math.Expm1(fresh - x[lane])
		for i := range makers {
			rises[i] = math.Log1p(-owed[i][lane] * change)
		}
		if !finite(rises[0] + rises[1]) {
			continue
		}
		x[lane] = fresh
		for i, maker := range makers {
			t.lanes(maker.variable)[lane] += rises[i]
			t.correction[lane] -= rises[i]
		}
	}
	weigh(1)
	t.work += densityCost * lanes
	t.decide(d.plan)
}

// owed gives the share of its own hazard that each of the other parties must
// give up when the first one doubles.
func (t *team) owed(parties []*suspect) (owed [2][lanes]float64) {
	var early, late [3][lanes]float64
	if len(parties) == 2 {
		t.share(owed[0][:], parties[0])
		t.share(late[0][:], parties[1])
		floats.Div(owed[0][:], late[0][:])
		return owed
	}
	for i, party := range parties {
		t.share(early[i][:], party.early)
		t.share(late[i][:], party.late)
	}
	for lane := range lanes {
		cross := func(i, j int) float64 { return early[i][lane]*late[j][lane] - early[j][lane]*late[i][lane] }
		whole := cross(1, 2)
		owed[0][lane], owed[1][lane] = cross(0, 2)/whole, cross(1, 0)/whole
		// Two makers that age alike cannot keep both sums, so the first keeps one.
		if math.Abs(whole) < 1e-6*early[1][lane]*late[2][lane] {
			owed[0][lane], owed[1][lane] = late[0][lane]/late[1][lane], 0
		}
	}
	return owed
}
