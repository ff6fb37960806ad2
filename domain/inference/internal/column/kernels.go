package column

import "math"

// Each kernel hands whole runs of this many values to the processor's vector
// unit, where it has one, and does the rest here. The two ways take the same
// steps in the same order, so they give the same bits.
const run = 32

func vectorised(n int) int {
	if !hasVectors {
		return 0
	}
	return n - n%run
}

// constants are shared with the assembly, which finds them by field name.
type constants struct {
	leastExponent, mostExponent, log2e, ln2, rounder float64
	tiny, one, rootHalf, twoTo52, exponentBias       float64
	leastNarrow, mostNarrow, shortLimit              float64
	// exp is the series of eˣ, and atanh that of ln((1+s)/(1−s))/s in s².
	exp   [10]float64
	atanh [7]float64
}

var shared = constants{
	// The upper bound keeps a product of a few exponentials and a count finite.
	leastExponent: -700, mostExponent: 200, log2e: math.Log2E, ln2: math.Ln2, rounder: 3 << 51,
	tiny: Tiny, one: 1, rootHalf: math.Sqrt2 / 2, twoTo52: 1 << 52, exponentBias: 1<<52 + 1023,
	leastNarrow: 2e-38, mostNarrow: 1e38, shortLimit: shortLimit,
	exp:   [...]float64{1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880},
	atanh: [...]float64{2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13},
}

// clamp takes NaN as least.
func clamp(x, least, most float64) float64 {
	if !(x > least) {
		return least
	}
	return min(x, most)
}

func horner(x float64, coefficients []float64) float64 {
	sum := coefficients[len(coefficients)-1]
	for i := len(coefficients) - 2; i >= 0; i-- {
		sum = sum*x + coefficients[i]
	}
	return sum
}

// Exp sets dst to exp(scale·x), held within the range of float64.
func Exp(dst, x []float64, scale float64) {
	n := vectorised(len(x))
	expVector(dst[:n], x[:n], scale, &shared)
	for i := n; i < len(x); i++ {
		value := clamp(x[i]*scale, shared.leastExponent, shared.mostExponent)
		// Adding the rounder leaves the nearest power of two in the low bits.
		rounded := value*shared.log2e + shared.rounder
		rest := horner(value-(rounded-shared.rounder)*shared.ln2, shared.exp[:])
		dst[i] = math.Float64frombits(math.Float64bits(rest) + math.Float64bits(rounded)<<52)
	}
}

// Log sets dst to ln x, taking anything below Tiny as Tiny.
func Log(dst, x []float64) {
	n := vectorised(len(x))
	logVector(dst[:n], x[:n], &shared)
	one := math.Float64bits(shared.one)
	for i := n; i < len(x); i++ {
		// The value is a power of two times a number between √½ and √2.
		bits := math.Float64bits(clamp(x[i], Tiny, math.Inf(1)))
		biased := (bits + one - math.Float64bits(shared.rootHalf)) >> 52
		rest := math.Float64frombits(bits + one - biased<<52)
		s := (rest - 1) / (rest + 1)
		dst[i] = (float64(biased)-1023)*shared.ln2 + s*horner(s*s, shared.atanh[:])
	}
}

func polynomial(dst, x []float64, scale float64, coefficients []float64) {
	n := vectorised(len(x))
	polynomialVector(dst[:n], x[:n], scale, coefficients)
	for i := n; i < len(x); i++ {
		dst[i] = horner(x[i]*scale, coefficients)
	}
}

// largest is the largest value that is a number, or 0.
func largest(x []float64) float64 {
	n := vectorised(len(x))
	top := largestVector(x[:n])
	for _, value := range x[n:] {
		if value > top {
			top = value
		}
	}
	return top
}

// Scaled is a column times a number.
type Scaled struct {
	Values []float64
	By     float64
}

// Sum sets dst to the sum of the terms. It may be one of them.
func Sum(dst []float64, terms []Scaled) {
	n := vectorised(len(dst))
	for i := range terms {
		// The assembly checks no bounds.
		_ = terms[i].Values[:len(dst)]
	}
	sumVector(dst[:n], terms)
	for i := n; i < len(dst); i++ {
		sum := 0.0
		for j := range terms {
			sum += terms[j].By * terms[j].Values[i]
		}
		dst[i] = sum
	}
}

// Narrow stores values in half the space. It keeps them positive and finite.
func Narrow(dst []float32, values []float64) {
	n := vectorised(len(values))
	narrowVector(dst[:n], values[:n], &shared)
	for i := n; i < len(values); i++ {
		dst[i] = float32(clamp(values[i], shared.leastNarrow, shared.mostNarrow))
	}
}

// Widen sets dst to scale times the values.
func Widen(dst []float64, values []float32, scale float64) {
	n := vectorised(len(values))
	widenVector(dst[:n], values[:n], scale)
	for i := n; i < len(values); i++ {
		dst[i] = float64(values[i]) * scale
	}
}

// above sets a bit for each value that is above the threshold, 64 to a word.
func above(words []uint64, values []float32, threshold float32) {
	if hasVectors {
		aboveVector(words, values[:64*len(words)], threshold)
		return
	}
	clear(words)
	for i, value := range values[:64*len(words)] {
		if value > threshold {
			words[i/64] |= 1 << (i % 64)
		}
	}
}

// extremes gives the bits of the least and the greatest of some non-negative values.
func extremes(values []float32) (least, most uint32) {
	n := vectorised(len(values))
	least, most = extremesVector(values[:n])
	for _, value := range values[n:] {
		least, most = min(least, math.Float32bits(value)), max(most, math.Float32bits(value))
	}
	return least, most
}

// steps sets dst to how far the bits of each value lie above least, in steps of 2^shift. They must fit.
func steps(dst []uint16, values []float32, least uint32, shift int) {
	n := vectorised(len(values))
	stepsVector(dst[:n], values[:n], least, shift)
	for i := n; i < len(values); i++ {
		dst[i] = uint16((math.Float32bits(values[i]) - least) >> shift)
	}
}
