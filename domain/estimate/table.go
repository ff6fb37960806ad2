package estimate

import (
	"math"
	"slices"
	"sort"
)

// Table is a distribution worked out on an adaptive grid. Its log density is
// linear between the nodes, so its quantiles have a closed form.
type Table struct {
	x, logDensity, cumulative []float64
	logMass                   float64
}

const (
	// negligible is how far below its peak a log density stops mattering.
	negligible = 36
	// bulkTolerance bounds the error of the log density where the mass is.
	bulkTolerance = 1e-3
	mostNodes     = 20000
)

// NewTable tabulates a distribution.
func NewTable(d Distribution) *Table {
	return Tabulate(d.Landmarks(), func(x, logDensity []float64) {
		for i := range x {
			logDensity[i] = d.LogDensity(x[i])
		}
	})
}

// Tabulate tabulates an unnormalised log density, which evaluate fills in for
// many points at once. The mass may lie outside the landmarks, as long as the
// density climbs towards it.
func Tabulate(landmarks []float64, evaluate func(x, logDensity []float64)) *Table {
	at := func(x ...float64) []float64 {
		values := make([]float64, len(x))
		evaluate(x, values)
		for i, value := range values {
			if !(value > -1e300) {
				values[i] = -1e300
			}
		}
		return values
	}
	t := &Table{x: slices.Compact(slices.Sorted(slices.Values(landmarks)))}
	t.logDensity = at(t.x...)
	t.extend(at)
	t.refine(at)
	t.accumulate()
	return t
}

// extend walks outwards in growing steps until both tails have died away.
func (t *Table) extend(at func(...float64) []float64) {
	for _, direction := range []float64{1, -1} {
		for step := 0.5; step < 1e12; step *= 2 {
			last := len(t.x) - 1
			if last > 0 && t.logDensity[last] < slices.Max(t.logDensity)-negligible && t.logDensity[last] <= t.logDensity[last-1] {
				break
			}
			x := t.x[last] + direction*step
			t.x, t.logDensity = append(t.x, x), append(t.logDensity, at(x)[0])
		}
		slices.Reverse(t.x)
		slices.Reverse(t.logDensity)
	}
}

// refine halves every interval that may hold mass until it is straight enough.
func (t *Table) refine(at func(...float64) []float64) {
	open := slices.Repeat([]bool{true}, len(t.x)-1)
	for round := 0; round < 80 && len(t.x) < mostNodes; round++ {
		var middles []float64
		for i := range open {
			if open[i] {
				middles = append(middles, (t.x[i]+t.x[i+1])/2)
			}
		}
		if len(middles) == 0 {
			return
		}
		values := at(middles...)
		peak := max(slices.Max(values), slices.Max(t.logDensity))
		size := len(t.x) + len(middles)
		x, logDensity, stillOpen := make([]float64, 0, size), make([]float64, 0, size), make([]bool, 0, size)
		for i := range open {
			x, logDensity = append(x, t.x[i]), append(logDensity, t.logDensity[i])
			if !open[i] {
				stillOpen = append(stillOpen, false)
				continue
			}
			middle, value := middles[0], values[0]
			middles, values = middles[1:], values[1:]
			bend := math.Abs(value - (t.logDensity[i]+t.logDensity[i+1])/2)
			depth := max(0, peak-max(t.logDensity[i], t.logDensity[i+1], value)-2*bend)
			again := depth < negligible && bend > bulkTolerance*math.Exp(depth/8)+1e-14*math.Abs(peak) &&
				t.x[i+1]-t.x[i] > 1e-12*(1+math.Abs(middle))
			x, logDensity, stillOpen = append(x, middle), append(logDensity, value), append(stillOpen, again, again)
		}
		t.x, t.logDensity, open = append(x, t.x[len(open)]), append(logDensity, t.logDensity[len(open)]), stillOpen
	}
}

func (t *Table) accumulate() {
	peak := slices.Max(t.logDensity)
	t.cumulative = make([]float64, len(t.x))
	for i := range t.logDensity {
		t.logDensity[i] = max(t.logDensity[i]-peak, -600)
		if i == 0 {
			continue
		}
		mass := (t.x[i] - t.x[i-1]) * math.Exp(max(t.logDensity[i], t.logDensity[i-1]))
		if drop := math.Abs(t.logDensity[i] - t.logDensity[i-1]); drop > flat {
			mass *= -math.Expm1(-drop) / drop
		}
		t.cumulative[i] = t.cumulative[i-1] + mass
	}
	total := t.cumulative[len(t.x)-1]
	for i := range t.cumulative {
		t.cumulative[i] /= total
	}
	t.logMass = peak + math.Log(total)
}

// flat is the change in log density below which an interval counts as level.
const flat = 1e-9

// LogMass is the log of the integral of the density that was tabulated.
func (t *Table) LogMass() float64 { return t.logMass }

// Quantile is the x below which a share p of the mass lies.
func (t *Table) Quantile(p float64) float64 {
	i := min(max(sort.SearchFloat64s(t.cumulative, p), 1), len(t.x)-1)
	share := 0.0
	if mass := t.cumulative[i] - t.cumulative[i-1]; mass > 0 {
		share = min(max((p-t.cumulative[i-1])/mass, 0), 1)
	}
	if rise := t.logDensity[i] - t.logDensity[i-1]; math.Abs(rise) > flat {
		share = min(math.Log1p(share*math.Expm1(rise))/rise, 1)
	}
	return t.x[i-1] + share*(t.x[i]-t.x[i-1])
}

// CDF is the share of the mass below x.
func (t *Table) CDF(x float64) float64 {
	i := sort.SearchFloat64s(t.x, x)
	if i == 0 {
		return 0
	}
	if i == len(t.x) {
		return 1
	}
	share := (x - t.x[i-1]) / (t.x[i] - t.x[i-1])
	if rise := t.logDensity[i] - t.logDensity[i-1]; math.Abs(rise) > flat {
		share = math.Expm1(share*rise) / math.Expm1(rise)
	}
	return t.cumulative[i-1] + share*(t.cumulative[i]-t.cumulative[i-1])
}
