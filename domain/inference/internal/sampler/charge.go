package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
	"credence/domain/inference/internal/formula"
)

// manyFailures is the fewest that can hold a sum tightly enough to need these moves.
const manyFailures = 5

// charge is the failures of one block, with the modes in series within it that
// could each be to blame. Evidence fixes the sum of their hazards far better
// than the split, so the moves here change the split and keep the sum.
type charge struct {
	suspects []suspect
	finding

	// effort is how many times a sweep passes the blame around.
	effort int
	plan   *plan
	// odds are those of each suspect's being tried.
	odds odds
}

// inSeries lists the modes that can each fail an expression alone, with their copies.
func inSeries(expr *formula.Expr) (leaves []*formula.Leaf, copies map[*formula.Leaf]float64) {
	copies = map[*formula.Leaf]float64{}
	var visit func(*formula.Expr, float64)
	visit = func(e *formula.Expr, count float64) {
		if e.Leaf != nil {
			if copies[e.Leaf] == 0 {
				leaves = append(leaves, e.Leaf)
			}
			copies[e.Leaf] += count
		}
		for i := 0; e.IsSum() && i < len(e.Parts); i++ {
			visit(e.Parts[i].Expr, count*float64(e.Parts[i].Count))
		}
	}
	visit(expr, 1)
	return leaves, copies
}

// accuse makes one charge against the sizes of an expression's modes and, if
// some have had a fix, another against how well the fixes worked.
func (c *circuit) accuse(f finding) []*charge {
	leaves, copies := inSeries(f.expr)
	sizes, fixes, anyFix := charge{finding: f}, charge{finding: f}, false
	for _, leaf := range leaves {
		s := c.suspect(leaf, copies[leaf], f.age)
		if f.span.wide() {
			s.early, s.late = new(c.suspect(leaf, copies[leaf], f.span.early)), new(c.suspect(leaf, copies[leaf], f.span.late))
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
	c.odds = newOdds(ready)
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
		to := c.odds.pick(t.random.Float64())
		cleared, blamed := c.suspects[from].variable, c.suspects[to].variable
		x, y := &t.lanes(cleared)[lane], &t.lanes(blamed)[lane]
		fresh := t.drawOne(cleared)
		rise := math.Log1p(-shares[from*lanes+lane] * math.Expm1(fresh-*x) / shares[to*lanes+lane])
		if from == to || !finite(rise) {
			continue
		}
		t.correction[lane] = t.density(blamed, *y+rise) - t.density(cleared, *x) + math.Log(c.odds.of(from)/c.odds.of(to))
		*x, *y = fresh, *y+rise
	}
	t.decide(c.plan)
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
