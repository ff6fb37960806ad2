package sampler

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// charge is the failures of one block, with the modes in series within it that
// could each be to blame. Evidence fixes the sum of their hazards far better
// than the split, so the moves here change the split and keep the sum.
type charge struct {
	suspects []suspect
	// failures is the weight of the evidence, and level the hazard that it shows.
	failures, level float64
	// total is the cell that holds the block's hazard, or a like measure.
	total scaled

	// effort is how many times a sweep passes the blame around.
	effort int
	plan   *plan
	// cumulative holds the running odds of each suspect's being tried.
	cumulative []float64
}

// suspect is a mode whose share of a block's hazard is about proportional to
// one variable.
type suspect struct {
	variable    int
	coefficient float64
	// factors are the cells of the mode's size; slope is a cell, or 0 for none.
	factors []int
	slope   int
	logAge  float64
}

// charges finds the blocks with failures or judgments on them.
func (c *circuit) charges(terms []formula.Term) []*charge {
	type record struct {
		heaviest            *formula.Term
		failures, survivors float64
	}
	records := map[*formula.Expr]*record{}
	var order []*formula.Expr
	var all []*charge
	for i := range terms {
		term := &terms[i]
		if term.Kind == formula.Judgment {
			voice := term.Voices[0]
			marks, m := voice.Distribution.Landmarks(), formula.Measure{Age: voice.Age}
			all = append(all, c.accuse(voice.Expr, m, charge{failures: 10, level: math.Exp(marks[len(marks)/2])})...)
			continue
		}
		if records[term.Expr] == nil {
			records[term.Expr], order = &record{}, append(order, term.Expr)
		}
		r := records[term.Expr]
		if term.Kind == formula.Survival {
			r.survivors += term.Weight
		} else if r.failures += term.Weight; r.heaviest == nil || term.Weight > r.heaviest.Weight {
			r.heaviest = term
		}
	}
	for _, expr := range order {
		if r := records[expr]; r.heaviest != nil {
			level := r.failures / (r.survivors + r.failures/2)
			all = append(all, c.accuse(expr, r.heaviest.Measure, charge{failures: r.failures, level: level})...)
		}
	}
	return all
}

// accuse makes one charge against the sizes of an expression's modes and, if
// some have had a fix, another against how well the fixes worked.
func (c *circuit) accuse(expr *formula.Expr, m formula.Measure, evidence charge) []*charge {
	counts := map[*formula.Leaf]float64{}
	var leaves []*formula.Leaf
	var visit func(*formula.Expr, float64)
	visit = func(e *formula.Expr, count float64) {
		if e.Leaf != nil {
			if counts[e.Leaf] == 0 {
				leaves = append(leaves, e.Leaf)
			}
			counts[e.Leaf] += count
		}
		for i := 0; e.IsSum() && i < len(e.Parts); i++ {
			visit(e.Parts[i].Expr, count*float64(e.Parts[i].Count))
		}
	}
	visit(expr, 1)
	evidence.total = c.measures[measured{expr, m}]
	sizes, fixes, anyFix := evidence, evidence, false
	for _, leaf := range leaves {
		s := suspect{variable: c.variables[leaf.Factors[0]], coefficient: counts[leaf] * leaf.Coefficient(formula.Measure{Age: m.Age})}
		for _, factor := range leaf.Factors {
			s.factors = append(s.factors, c.value(c.variables[factor]))
		}
		if leaf.UncertainSlope != nil {
			s.coefficient, s.slope, s.logAge = counts[leaf]*leaf.Scale, c.value(c.variables[leaf.UncertainSlope]), math.Log(m.Age/leaf.ReferenceAge)
		}
		sizes.suspects = append(sizes.suspects, s)
		s.variable = c.variables[leaf.Factors[len(leaf.Factors)-1]]
		fixes.suspects, anyFix = append(fixes.suspects, s), anyFix || len(leaf.Factors) > 1
	}
	switch {
	case len(leaves) < 2:
		return nil
	case anyFix:
		return []*charge{&sizes, &fixes}
	}
	return []*charge{&sizes}
}

// share sets dst to the suspect's part of the hazard.
func (t *team) share(dst []float64, s *suspect) {
	if s.slope > 0 {
		column.Exp(dst, t.lanes(s.slope), s.logAge)
		floats.Mul(dst, t.lanes(s.factors[0]))
	} else {
		copy(dst, t.lanes(s.factors[0]))
	}
	for _, factor := range s.factors[1:] {
		floats.Mul(dst, t.lanes(factor))
	}
	floats.Scale(s.coefficient, dst)
}

// allShares returns the lanes of each suspect's share, one after another.
func (t *team) allShares(c *charge) []float64 {
	t.shares = slices.Grow(t.shares[:0], len(c.suspects)*lanes)[:len(c.suspects)*lanes]
	for i := range c.suspects {
		t.share(t.shares[i*lanes:(i+1)*lanes], &c.suspects[i])
	}
	t.work += 3 * float64(len(t.shares))
	return t.shares
}

// weigh sets the odds of trying each suspect: by how readily its base would
// take the whole blame, by what it bears now, and evenly.
func (c *charge) weigh(t *team) {
	shares := t.allShares(c)
	ready, borne := make([]float64, len(c.suspects)), make([]float64, len(c.suspects))
	for i, s := range c.suspects {
		ready[i] = t.density(s.variable, t.lanes(s.variable)[0]+math.Log(c.level/max(shares[i*lanes], column.Tiny)))
		if !(ready[i] > -1e300) {
			ready[i] = -1e300
		}
		borne[i] = min(floats.Sum(shares[i*lanes:(i+1)*lanes]), 1e200) + column.Tiny
	}
	readiest := floats.Max(ready)
	for i := range ready {
		ready[i] = math.Exp(ready[i] - readiest)
	}
	floats.Scale(2/floats.Sum(ready), ready)
	floats.AddScaled(ready, 2/floats.Sum(borne), borne)
	floats.AddConst(1/float64(len(ready)), ready)
	c.cumulative = floats.CumSum(ready, ready)
}

func (c *charge) pick(u float64) int {
	return min(sort.SearchFloat64s(c.cumulative, u*c.cumulative[len(c.cumulative)-1]), len(c.cumulative)-1)
}

func (c *charge) odds(i int) float64 {
	if i == 0 {
		return c.cumulative[0]
	}
	return c.cumulative[i] - c.cumulative[i-1]
}

// pickByShare adds up each lane's shares, and picks a suspect in proportion.
func (t *team) pickByShare(shares []float64) (totals [lanes]float64, picked [lanes]int) {
	for suspect := range slices.Chunk(shares, lanes) {
		floats.Add(totals[:], suspect)
	}
	for lane := range lanes {
		for rest := totals[lane] * t.random.Float64(); picked[lane] < len(shares)/lanes-1; picked[lane]++ {
			if rest -= shares[picked[lane]*lanes+lane]; rest < 0 {
				break
			}
		}
	}
	return totals, picked
}

// nudge changes the sum by about as much as the evidence allows, through a
// suspect picked by its share. The shares and the Jacobian cancel in the ratio.
func (t *team) nudge(c *charge) {
	t.begin(c.plan)
	shares := t.allShares(c)
	totals, picked := t.pickByShare(shares)
	for lane, i := range picked {
		step := 2 * t.random.NormFloat64() / math.Sqrt(c.failures+1)
		if rise := math.Log1p(totals[lane] * math.Expm1(step) / shares[i*lanes+lane]); finite(rise) {
			variable := c.suspects[i].variable
			x := &t.lanes(variable)[lane]
			t.correction[lane] = t.density(variable, *x+rise) - t.density(variable, *x)
			*x += rise
		}
	}
	t.decide(c.plan)
}

// blame picks a suspect by its share, redraws it from its base, and lays the
// difference on another. Again the shares and the Jacobian cancel.
func (t *team) blame(c *charge) {
	t.begin(c.plan)
	shares := t.allShares(c)
	_, picked := t.pickByShare(shares)
	for lane, from := range picked {
		to := c.pick(t.random.Float64())
		cleared, blamed := c.suspects[from].variable, c.suspects[to].variable
		x, y := &t.lanes(cleared)[lane], &t.lanes(blamed)[lane]
		fresh := t.drawOne(cleared)
		rise := math.Log1p(-shares[from*lanes+lane] * math.Expm1(fresh-*x) / shares[to*lanes+lane])
		if from == to || !finite(rise) {
			continue
		}
		t.correction[lane] = t.density(blamed, *y+rise) - t.density(cleared, *x) + math.Log(c.odds(from)/c.odds(to))
		*x, *y = fresh, *y+rise
	}
	t.decide(c.plan)
}

// leap offers a suspect either its base or the whole blame. It crosses between
// "all parts are a little worse" and "one is far worse", which no path joins.
func (t *team) leap(c *charge) {
	const spread = 0.6
	t.begin(c.plan)
	shares := t.allShares(c)
	for lane := range lanes {
		i := c.pick(t.random.Float64())
		variable := c.suspects[i].variable
		x := &t.lanes(variable)[lane]
		centre := *x + math.Log(c.level/shares[i*lanes+lane])
		fresh := t.drawOne(variable)
		if t.source.Uint64()&1 == 0 {
			fresh = centre + spread*math.Tan(math.Pi*(t.random.Float64()-0.5))
		}
		if !finite(centre) || math.Abs(fresh-centre) > 100 || math.Abs(*x-centre) > 100 {
			continue
		}
		// The log of the base's density over the proposal's.
		preference := func(at float64) float64 {
			z := (at - centre) / spread
			excess := -math.Log(math.Pi*spread*(1+z*z)) - t.density(variable, at)
			return -max(excess, 0) - math.Log1p(math.Exp(-math.Abs(excess)))
		}
		t.correction[lane], *x = preference(fresh)-preference(*x), fresh
	}
	t.decide(c.plan)
}

// pair is two suspects of one charge.
type pair struct {
	first, second *suspect
	plan          *plan
}

// trade moves one of a pair and has the other make up the difference.
func (t *team) trade(p *pair, past archive) {
	mover, maker := p.first, p.second
	if t.source.Uint64()&1 == 0 {
		mover, maker = maker, mover
	}
	var moverShare, makerShare [lanes]float64
	t.share(moverShare[:], mover)
	t.share(makerShare[:], maker)
	fromBase := t.source.Uint64()&1 == 0
	t.begin(p.plan)
	weigh := func(sign float64) {
		if t.addDensity(maker.variable, sign); !fromBase {
			t.addDensity(mover.variable, sign)
		}
	}
	weigh(-1)
	x, y, steps := t.lanes(mover.variable), t.lanes(maker.variable), past[mover.variable]
	for lane := range lanes {
		fresh := x[lane] + steps[t.random.IntN(len(steps))] - steps[t.random.IntN(len(steps))]
		if fromBase {
			fresh = t.drawOne(mover.variable)
		}
		if rise := math.Log1p(-moverShare[lane] * math.Expm1(fresh-x[lane]) / makerShare[lane]); finite(rise) {
			x[lane], y[lane] = fresh, y[lane]+rise
			t.correction[lane] -= rise
		}
	}
	weigh(1)
	t.work += densityCost * lanes
	t.decide(p.plan)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
