package sampler

import "math"

const (
	gridPieces = 36
	// The grid leaves out these shares of the mass. Failures push a variable into its upper tail.
	belowGrid, aboveGrid = 1e-7, 1e-11
	// gridTolerance is a tenth of the error in the log density that a local posterior's own table allows.
	gridTolerance = 1e-4
	// gridProbes is how many evenly spaced quantiles the cubics are held to.
	gridProbes = 16
)

// densityGrid is a local posterior's unnormalised log density as cubics on an even grid, which is ten times
// as quick as its formula.
type densityGrid struct {
	from, perUnit float64
	// A piece's constant is NaN where no cubic fits.
	pieces [gridPieces][4]float64
}

func newDensityGrid(local *LocalPosterior) *densityGrid {
	g := &densityGrid{from: local.table.Quantile(belowGrid)}
	width := (local.table.Quantile(1-aboveGrid) - g.from) / gridPieces
	g.perUnit = 1 / width
	const nodes = 3*gridPieces + 1
	points := make([]float64, nodes, 2*nodes)
	for i := range points {
		points[i] = g.from + float64(i)/3*width
	}
	// A cubic through four even points errs most near its ends.
	for i := range gridPieces {
		points = append(points, g.from+(float64(i)+0.13)*width, g.from+(float64(i)+0.87)*width)
	}
	// One very sure expert in a pool makes a spike that may lie between those points. So may a large test.
	points = append(points, local.variable.Prior.Landmarks()...)
	for i := range gridProbes {
		points = append(points, local.table.Quantile((float64(i)+0.5)/gridProbes))
	}
	exact := make([]float64, len(points))
	local.evaluator()(points, exact)
	for i := range g.pieces {
		a, b, c, d := exact[3*i], exact[3*i+1], exact[3*i+2], exact[3*i+3]
		g.pieces[i] = [4]float64{a, (-11*a + 18*b - 9*c + 2*d) / 2, 9 * (2*a - 5*b + 4*c - d) / 2, 9 * (-a + 3*b - 3*c + d) / 2}
	}
	for i := nodes; i < len(points); i++ {
		if place := (points[i] - g.from) * g.perUnit; place >= 0 && place < gridPieces && !(math.Abs(g.at(points[i])-exact[i]) < gridTolerance) {
			g.pieces[int(place)][0] = math.NaN()
		}
	}
	return g
}

// at is NaN where the grid has no answer.
func (g *densityGrid) at(x float64) float64 {
	place := (x - g.from) * g.perUnit
	if place >= 0 && place < gridPieces {
		p, t := &g.pieces[int(place)], place-float64(int(place))
		return p[0] + t*(p[1]+t*(p[2]+t*p[3]))
	}
	return noAnswer
}

var noAnswer = math.NaN()

// lower takes rise from x, and adds the change in the log density to logRatio. The variable must have no
// evidence of its own.
func (b *LocalPosterior) lower(x, rise, logRatio *[lanes]float64) {
	grid := b.grid()
	logDensity := func(x float64) float64 {
		if value := grid.at(x); !math.IsNaN(value) {
			return value
		}
		return b.variable.Prior.LogDensity(x)
	}
	for lane, before := range x {
		x[lane] = before - rise[lane]
		logRatio[lane] += logDensity(x[lane]) - logDensity(before)
	}
}
