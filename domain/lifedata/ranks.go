package lifedata

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Regression is a straight line through the points of a probability plot.
type Regression struct {
	Weibull
	RSquared float64
}

// RankRegressionY fits by least squares in the failed fraction (Y on X).
func RankRegressionY(s Sample) (Regression, error) {
	return regress(s, func(xx, xy, _ float64) float64 { return xy / xx })
}

// rankRegressionX fits by least squares in log age (X on Y).
func rankRegressionX(s Sample) (Regression, error) {
	return regress(s, func(_, xy, yy float64) float64 { return yy / xy })
}

// maxRanks is how many failures are ranked one by one. Beyond it, runs of tied failures share their middle rank.
const maxRanks = 1 << 20

func regress(s Sample, slopeOf func(xx, xy, yy float64) float64) (Regression, error) {
	if err := s.check(); err != nil {
		return Regression{}, err
	}
	if s.Failures() == 0 {
		return Regression{}, errNoFailures
	}
	if !s.onlyExactAges() {
		return Regression{}, errors.New("rank regression needs the exact age of every failure, and some are known only to an interval; use maximum likelihood")
	}
	points, weights := medianRanks(s, maxRanks)
	x, y := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		x[i], y[i] = math.Log(p.Age), logHazard(p.Failed)
	}
	if x[0] == x[len(x)-1] {
		return Regression{}, fmt.Errorf("%w: rank regression needs failures at two different ages; try maximum likelihood, or assume a slope (Weibayes)", ErrNoFit)
	}
	xx, xy, yy := stat.Variance(x, weights), stat.Covariance(x, y, weights), stat.Variance(y, weights)
	slope := slopeOf(xx, xy, yy)
	w, err := newWeibull(slope, stat.Mean(x, weights)-stat.Mean(y, weights)/slope)
	return Regression{Weibull: w, RSquared: min(1, xy*xy/(xx*yy))}, err
}

// medianRanks places each failure by Johnson's adjusted rank and Benard's approximation,
// (rank − 0.3)/(units + 0.4). At equal ages failures come before survivors. With more than
// limit failures, one point stands for a run of ties, and its weight is the run's length.
func medianRanks(s Sample, limit int) (points []Point, weights []float64) {
	ordered := slices.SortedFunc(slices.Values(s), func(a, b Observation) int {
		return cmp.Or(cmp.Compare(a.Age, b.Age), cmp.Compare(b.failures(), a.failures()))
	})
	units := float64(s.Units())
	stride := (s.Failures() + limit - 1) / limit
	rank, running := 0.0, units
	for _, o := range ordered {
		increment := (units + 1 - rank) / (running + 1)
		for left := o.failures(); left > 0; left -= stride {
			run := float64(min(left, stride))
			points = append(points, Point{o.Age, (rank + increment*(run+1)/2 - 0.3) / (units + 0.4)})
			weights = append(weights, run)
			rank += increment * run
		}
		running -= float64(o.Count)
	}
	return points, weights
}
