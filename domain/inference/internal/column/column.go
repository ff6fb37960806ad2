// Package column holds the arithmetic that the engine applies to whole columns
// of draws. Nearly all of its time is spent here, so exp and log are written
// out in loops that the processor can pipeline. Both are good to about 1e-15.
package column

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	expSteps = 256
	logSteps = 256
	// Tiny stands in for a hazard of zero, whose logarithm would be infinite.
	Tiny = 1e-300
	// largestExponent keeps a product of several exponentials and a count finite.
	largestExponent = 200
)

var (
	expTable [expSteps]uint64
	logTable [logSteps]struct{ inverse, log float64 }
)

func init() {
	for i := range expTable {
		expTable[i] = math.Float64bits(math.Exp2(float64(i) / expSteps))
	}
	for i := range logTable {
		logTable[i].inverse = 1 / (1 + (float64(i)+0.5)/logSteps)
		logTable[i].log = -math.Log(logTable[i].inverse)
	}
}

// Exp sets dst to exp(scale·x), held within the range of float64.
func Exp(dst, x []float64, scale float64) {
	const rounder = 3 << 51
	dst = dst[:len(x)]
	for i, v := range x {
		v *= scale
		if !(v > -700) {
			v = -700
		} else if v > largestExponent {
			v = largestExponent
		}
		rounded := v*(expSteps/math.Ln2) + rounder
		steps := math.Float64bits(rounded)
		r := v - (rounded-rounder)*(math.Ln2/expSteps)
		base := math.Float64frombits(expTable[steps%expSteps] + (steps/expSteps)<<52)
		square := r * r
		dst[i] = base + base*(r+square*(1.0/2+r*(1.0/6)+square*(1.0/24)))
	}
}

// Log sets dst to ln x, taking anything below Tiny as Tiny.
func Log(dst, x []float64) {
	dst = dst[:len(x)]
	for i, v := range x {
		if !(v > Tiny) {
			v = Tiny
		}
		bits := math.Float64bits(v)
		entry := &logTable[bits>>44%logSteps]
		r := math.Float64frombits(bits&(1<<52-1)|1023<<52)*entry.inverse - 1
		square := r * r
		dst[i] = float64(int64(bits>>52)-1023)*math.Ln2 + entry.log + (r + square*(-1.0/2+r*(1.0/3)+square*(-1.0/4+r*(1.0/5))))
	}
}

// Failure sets dst to 1 − exp(−scale·h).
func Failure(dst, h []float64, scale float64) {
	dst = dst[:len(h)]
	for i, v := range h {
		if v *= scale; v < 0.05 {
			square := v * v
			dst[i] = v + square*(-1.0/2+v*(1.0/6)+square*(-1.0/24+v*(1.0/120)+square*(-1.0/720+v*(1.0/5040)+square*(-1.0/40320))))
		} else {
			dst[i] = 1 - math.Exp(-v)
		}
	}
}

// Hazard sets dst to −ln(1 − scale·p), the inverse of Failure.
func Hazard(dst, p []float64, scale float64) {
	dst = dst[:len(p)]
	for i, v := range p {
		if v *= scale; v < 0.01 {
			square := v * v
			dst[i] = v + square*(1.0/2+v*(1.0/3)+square*(1.0/4+v*(1.0/5)+square*(1.0/6+v*(1.0/7))))
		} else {
			dst[i] = -math.Log(max(1-v, 1e-17))
		}
	}
}

// LogFailure sets dst to ln(1 − exp(−h)). The two must not be the same column.
func LogFailure(dst, h []float64) {
	Log(dst, h)
	dst = dst[:len(h)]
	for i, v := range h {
		if v < 0.4 {
			square := v * v
			dst[i] += -v/2 + square*(1.0/24+square*(-1.0/2880+square*(1.0/181440+square*(-1.0/9676800))))
		} else {
			dst[i] = math.Log1p(-math.Exp(-v))
		}
	}
}

// Scaled is a column times a number.
type Scaled struct {
	Values []float64
	By     float64
}

// Sum sets dst to the sum of the terms, taking up to four in one pass.
func Sum(dst []float64, terms []Scaled) {
	clear(dst)
	for ; len(terms) >= 4; terms = terms[4:] {
		a, b, c, d := terms[0].Values[:len(dst)], terms[1].Values[:len(dst)], terms[2].Values[:len(dst)], terms[3].Values[:len(dst)]
		p, q, r, s := terms[0].By, terms[1].By, terms[2].By, terms[3].By
		for i := range dst {
			dst[i] += (p*a[i] + q*b[i]) + (r*c[i] + s*d[i])
		}
	}
	for _, term := range terms {
		floats.AddScaled(dst, term.By, term.Values[:len(dst)])
	}
}
