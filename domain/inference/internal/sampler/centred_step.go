package sampler

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"credence/domain/estimate"
	"credence/domain/inference/internal/formula"
)

// centredStep moves some biases while every mode keeps its size, so that only the estimates have a say.
// The other moves of a bias carry its modes along, so that only the tests have. Each kind is quick where
// the other is slow, and they alternate (Yu and Meng, 2011).
type centredStep struct {
	biases  []int
	priors  []formula.Moments
	classes []*biasClass
	// plan stops at the modes' sizes, which do not change.
	plan *plan

	// caution multiplies the precision that the estimates are taken to give. It rises above 1 where they
	// are too far from normal for the full step to be taken.
	caution float64
	// precision is that of the biases given the sizes, were all estimates normal. Root is the lower
	// Cholesky factor of the same with caution.
	precision *mat.SymDense
	root      *mat.TriDense
}

// biasClass is the estimates that bear the same powers of the step's biases.
type biasClass struct {
	// powers have, in place of a cell, the place of a bias in the step.
	powers []scaled
	// sizes are non-centred variables, which must give way as the biases rise. Judgments are cells of the
	// linking likelihood. Both hold what an estimate speaks of: ln h less its biases.
	sizes, judgments []estimated
}

type estimated struct {
	cell int
	formula.Moments
}

// biasClasses sorts the estimates of a circuit by their shared factors, in the order of compilation.
func (c *circuit) biasClasses(locals []*LocalPosterior) (factors []*formula.SharedFactor, classes map[*formula.SharedFactor]*biasClass) {
	classes = map[*formula.SharedFactor]*biasClass{}
	classOf := func(factor *formula.SharedFactor) *biasClass {
		if classes[factor] == nil {
			factors, classes[factor] = append(factors, factor), &biasClass{}
		}
		return classes[factor]
	}
	listed := make([]bool, len(c.variables))
	for _, leaf := range c.leaves {
		if size := c.variables[leaf.Size]; leaf.Shared != nil && !listed[size] {
			class := classOf(leaf.Shared)
			listed[size], class.sizes = true, append(class.sizes, estimated{size, locals[size].priorMoments()})
		}
	}
	for i := range c.cells {
		if term := c.cells[i].term; term != nil && term.Bias != nil {
			var pool estimate.Pool
			for _, voice := range term.Voices {
				if voice.Age == term.Voices[0].Age {
					pool = append(pool, estimate.Member{Distribution: voice.Distribution, Weight: voice.Weight})
				}
			}
			class := classOf(term.Bias)
			class.judgments = append(class.judgments, estimated{c.cells[i].inputs[0].cell, formula.MomentsOf(pool)})
		}
	}
	return factors, classes
}

func (c *circuit) newCentredStep(biases []*formula.Variable, factors []*formula.SharedFactor, classes map[*formula.SharedFactor]*biasClass) *centredStep {
	step := &centredStep{}
	for _, bias := range biases {
		step.biases, step.priors = append(step.biases, c.variables[bias]), append(step.priors, formula.MomentsOf(bias.Prior))
	}
	moved := slices.Clone(step.biases)
	for _, factor := range factors {
		class := *classes[factor]
		for _, power := range factor.Powers {
			if place := slices.Index(biases, power.Variable); place >= 0 {
				class.powers = append(class.powers, scaled{place, power.Exponent})
			}
		}
		if len(class.powers) == 0 {
			continue
		}
		step.classes = append(step.classes, &class)
		for _, size := range class.sizes {
			moved = append(moved, size.cell)
		}
	}
	isFactor := make([]bool, len(c.cells))
	for _, cell := range c.shared {
		isFactor[cell] = true
	}
	step.plan = c.planShortOf(moved, func(next *cell) bool {
		return next.op == opProduct && slices.ContainsFunc(next.inputs, func(input scaled) bool { return isFactor[input.cell] })
	})
	step.precision = step.precisionWith(1)
	step.setCaution(1)
	return step
}

func (s *centredStep) precisionWith(caution float64) *mat.SymDense {
	precision := mat.NewSymDense(len(s.biases), nil)
	for i, prior := range s.priors {
		precision.SetSym(i, i, 1/prior.Variance)
	}
	for _, class := range s.classes {
		total := 0.0
		for _, e := range slices.Concat(class.sizes, class.judgments) {
			total += caution / e.Variance
		}
		for i, a := range class.powers {
			for _, b := range class.powers[:i+1] {
				precision.SetSym(a.cell, b.cell, precision.At(a.cell, b.cell)+total*a.by*b.by)
			}
		}
	}
	return precision
}

func (s *centredStep) setCaution(caution float64) {
	precision := s.precisionWith(caution)
	var cholesky mat.Cholesky
	// Estimates that claim ten digits can make the matrix singular in floating point. Any positive one gives a valid move.
	for ridge := 1e-14; !cholesky.Factorize(precision) && ridge < 1e6; ridge *= 100 {
		for i := range s.biases {
			precision.SetSym(i, i, precision.At(i, i)*(1+ridge))
		}
	}
	s.caution, s.root = caution, &mat.TriDense{}
	cholesky.LTo(s.root)
}

// retune aims at a rate of acceptance near a half, the best for a step that is led by a gradient.
func (s *centredStep) retune(acceptance float64) {
	switch {
	case acceptance < 0.3:
		s.setCaution(min(3*s.caution, 1e8))
	case acceptance > 0.7 && s.caution > 1:
		s.setCaution(max(s.caution/2, 1))
	}
}

// overrelaxation sends the biases past their conditional mean, to the far side (Adler, 1981), which
// lengthens each step by half as much again and more. Nearer to −1 their tails would be slow to mix.
const overrelaxation = -0.6

// stepGivenSizes proposes δ ~ N((1 − ρ)P⁻¹g, (1 − ρ²)P⁻¹) for the biases, where g and P are the gradient
// and precision that the estimates would give if they were normal, and takes the rise out of every
// non-centred size. That is a shear, so the ratio is Λ·Π q(x′)/q(x) times the proposal's density back over
// that forth. With normal estimates it is 1, and this is a Gibbs step.
func (cb *chainBatch) stepGivenSizes(s *centredStep) int {
	cb.begin(s.plan)
	n := len(s.biases)
	cb.biasLanes = slices.Grow(cb.biasLanes[:0], 2*n)[:2*n]
	clear(cb.biasLanes)
	gradient, delta := cb.biasLanes[:n], cb.biasLanes[n:]
	cb.gradientGivenSizes(s, gradient)
	rho := overrelaxation
	if s.caution > 1 {
		rho = 0
	}
	cb.proposeGivenSizes(s, rho, gradient, delta)
	for i, bias := range s.biases {
		cb.addDensity(bias, -1)
		floats.Add(cb.lanes(bias), delta[i][:])
		cb.addDensity(bias, 1)
	}
	for _, class := range s.classes {
		var rise [lanes]float64
		for _, power := range class.powers {
			floats.AddScaled(rise[:], power.by, delta[power.cell][:])
		}
		// A non-centred size has no evidence of its own, so its local posterior is its prior.
		for _, size := range class.sizes {
			cb.locals[size.cell].lower(cb.at(size.cell), &rise, &cb.correction)
		}
		cb.work += 6 * lanes * float64(len(class.sizes))
	}
	return cb.decide(s.plan)
}

func (cb *chainBatch) gradientGivenSizes(s *centredStep, gradient [][lanes]float64) {
	addScore := func(dst []float64, e estimated, sign float64) {
		floats.AddScaled(dst, sign/e.Variance, cb.lanes(e.cell))
		floats.AddConst(-sign*e.Mean/e.Variance, dst)
	}
	for i, bias := range s.biases {
		addScore(gradient[i][:], estimated{bias, s.priors[i]}, -1)
	}
	for _, class := range s.classes {
		var score [lanes]float64
		for _, size := range class.sizes {
			addScore(score[:], size, 1)
		}
		for _, judgment := range class.judgments {
			addScore(score[:], judgment, 1)
		}
		for _, power := range class.powers {
			floats.AddScaled(gradient[power.cell][:], power.by, score[:])
		}
	}
}

// proposeGivenSizes sets delta, and adds the log ratio of the proposal's densities to the correction.
// It works with u = Lᵀδ, which is normal about (1 − ρ)L⁻¹g with the variance 1 − ρ² in each direction.
func (cb *chainBatch) proposeGivenSizes(s *centredStep, rho float64, gradient, delta [][lanes]float64) {
	n, deviation := len(s.biases), math.Sqrt(1-rho*rho)
	whiten := func(g [][lanes]float64) {
		for i := range n {
			for j := range i {
				floats.AddScaled(g[i][:], -s.root.At(i, j), g[j][:])
			}
			floats.Scale(1/s.root.At(i, i), g[i][:])
		}
	}
	cb.whitened = append(cb.whitened[:0], gradient...)
	u := cb.whitened
	whiten(u)
	for i := range u {
		for lane := range lanes {
			noise := cb.random.NormFloat64()
			u[i][lane] = (1-rho)*u[i][lane] + deviation*noise
			cb.correction[lane] += noise * noise / 2
		}
	}
	for i := n - 1; i >= 0; i-- {
		delta[i] = u[i]
		for j := i + 1; j < n; j++ {
			floats.AddScaled(delta[i][:], -s.root.At(j, i), delta[j][:])
		}
		floats.Scale(1/s.root.At(i, i), delta[i][:])
	}
	for i := range n {
		for j := range n {
			floats.AddScaled(gradient[i][:], -s.precision.At(i, j), delta[j][:])
		}
	}
	whiten(gradient)
	for i := range u {
		for lane, value := range u[i] {
			noise := (value + (1-rho)*gradient[i][lane]) / deviation
			cb.correction[lane] -= noise * noise / 2
		}
	}
	cb.work += lanes * float64(n*(n+10)+len(s.plan.variables))
}
