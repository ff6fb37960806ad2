package sampler

import (
	"math"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"credence/domain/inference/internal/column"
)

// mostFitted is the most variables that one fitted proposal moves: past a dozen, an independent proposal
// is rarely taken.
const mostFitted = 12

// fit is a Student t matched to the archive. Four degrees of freedom give it heavier tails than the
// posterior, as an independent proposal needs.
type fit struct {
	mean []float64
	root *mat.TriDense
	// logPeak is the log density at the mean.
	logPeak float64
}

// fit returns nil where the archive has too little variety.
func (a archive) fit(variables []int) *fit {
	f := &fit{root: &mat.TriDense{}}
	covariance := mat.NewSymDense(len(variables), nil)
	for i, variable := range variables {
		f.mean = append(f.mean, stat.Mean(a[variable], nil))
		for j := range i + 1 {
			covariance.SetSym(i, j, stat.Covariance(a[variable], a[variables[j]], nil))
		}
	}
	var cholesky mat.Cholesky
	if !cholesky.Factorize(covariance) {
		return nil
	}
	cholesky.LTo(f.root)
	half := float64(len(variables)) / 2
	f.logPeak = math.Log(math.Gamma(2+half)) - half*math.Log(4*math.Pi) - cholesky.LogDet()/2
	return f
}

func (f *fit) power() float64 { return float64(4+len(f.mean)) / 2 }

// fitSpread is s at one lane of the variables, where the fit's log density is logPeak − power·ln s.
func (cb *chainBatch) fitSpread(variables []int, f *fit, lane int) float64 {
	root := f.root.RawTriangular()
	var scores [mostFitted]float64
	square := 0.0
	for i, variable := range variables {
		row, rest := root.Data[i*root.Stride:], cb.lanes(variable)[lane]-f.mean[i]
		for j := range i {
			rest -= row[j] * scores[j]
		}
		scores[i] = rest / row[i]
		square += scores[i] * scores[i]
	}
	cb.work += densityCost
	return 1 + square/4
}

// drawFit sets one lane of the fit's variables.
func (cb *chainBatch) drawFit(variables []int, f *fit, lane int) {
	root := f.root.RawTriangular()
	var scores [mostFitted]float64
	stretch := math.Sqrt(2 / (cb.random.ExpFloat64() + cb.random.ExpFloat64()))
	for i, variable := range variables {
		scores[i] = stretch * cb.random.NormFloat64()
		x := f.mean[i]
		for j, score := range scores[:i+1] {
			x += root.Data[i*root.Stride+j] * score
		}
		cb.lanes(variable)[lane] = x
	}
	cb.work += densityCost
}

// fitted proposes a fresh draw from the fit g, for variables that the evidence has taken far from their
// local posteriors. The ratio is Λ·Π q(x′)/q(x) · g(x)/g(x′).
func (cb *chainBatch) fitted(p *plan, f *fit) {
	cb.move(p, func() {
		cb.addFitDensity(p.variables, f, 1)
		for lane := range lanes {
			cb.drawFit(p.variables, f, lane)
		}
		cb.addFitDensity(p.variables, f, -1)
	})
}

// addFitDensity adds sign times the fit's log density, less its constant, to the correction of every lane.
func (cb *chainBatch) addFitDensity(variables []int, f *fit, sign float64) {
	var spread [lanes]float64
	for lane := range spread {
		spread[lane] = cb.fitSpread(variables, f, lane)
	}
	column.Log(spread[:], spread[:])
	column.Sum(cb.correction[:], []column.Scaled{{Values: cb.correction[:], By: 1}, {Values: spread[:], By: -sign * f.power()}})
}
