package inference

import (
	"math"
	"math/rand/v2"
	"slices"

	"credence/domain/program"
)

// This file is a second, naive statement of the model, which shares no code
// with the engine: plain reliabilities, every state of a redundant group written
// out, densities by differences, and lifetimes simulated unit by unit.

// truth holds a value for every unknown of a world.
type truth []float64

type plainMode struct {
	id   program.ModeID
	kind program.ModeKind
	rate float64
	// size is h at age 1.
	size, slope func(truth) float64
}

type plainBlock struct {
	id          program.BlockID
	need, count int
	modes       []plainMode
	children    []plainBlock
}

func (m plainMode) reliability(at truth, age float64) float64 {
	h := m.size(at)
	switch m.kind {
	case program.Demand:
		return math.Exp(-h)
	case program.Manufacturing:
		return 1 - (1-math.Exp(-h))*(1-math.Exp(-m.rate*math.Pow(age, m.slope(at))))
	}
	return math.Exp(-h * math.Pow(age, m.slope(at)))
}

func (b plainBlock) units() []plainBlock {
	var units []plainBlock
	for _, child := range b.children {
		units = append(units, slices.Repeat([]plainBlock{child}, child.count)...)
	}
	return units
}

// inSeries is marked by a need of 0.
func (b plainBlock) inSeries() bool { return b.need == 0 }

func (b plainBlock) reliability(at truth, age float64) float64 {
	if age == 0 {
		return 1
	}
	own := 1.0
	for _, mode := range b.modes {
		own *= mode.reliability(at, age)
	}
	var each []float64
	for _, child := range b.children {
		r := child.reliability(at, age)
		for range child.count {
			each = append(each, r)
		}
	}
	if b.inSeries() {
		for _, r := range each {
			own *= r
		}
		return own
	}
	enough := 0.0
	for state := range 1 << len(each) {
		chance, working := 1.0, 0
		for i, r := range each {
			if state>>i&1 == 1 {
				chance, working = chance*r, working+1
			} else {
				chance *= 1 - r
			}
		}
		if working >= b.need {
			enough += chance
		}
	}
	return own * enough
}

func (b plainBlock) hazard(at truth, age float64) float64 { return -math.Log(b.reliability(at, age)) }

func (m plainMode) lifetime(at truth, random *rand.Rand) float64 {
	h, wear := m.size(at), random.ExpFloat64()
	switch {
	case m.kind == program.Design || m.kind == program.Wearout:
		return math.Pow(wear/h, 1/m.slope(at))
	case wear > h:
		return math.Inf(1)
	case m.kind == program.Demand:
		return 0
	}
	return math.Pow(random.ExpFloat64()/m.rate, 1/m.slope(at))
}

// lifetime also names the mode or child in series that ended it, if one did.
func (b plainBlock) lifetime(at truth, random *rand.Rand) (float64, program.Path) {
	life, cause := math.Inf(1), program.Path("")
	var lives []float64
	for _, unit := range b.units() {
		unitLife, _ := unit.lifetime(at, random)
		if lives = append(lives, unitLife); b.inSeries() && unitLife < life {
			life, cause = unitLife, unit.id.Path()
		}
	}
	if !b.inSeries() {
		slices.Sort(lives)
		life = lives[len(lives)-b.need]
	}
	for _, mode := range b.modes {
		if modeLife := mode.lifetime(at, random); modeLife < life {
			life, cause = modeLife, b.id.Mode(mode.id)
		}
	}
	return life, cause
}

// split parts a block into one of its own modes or children, and the rest.
func (b plainBlock) split(path program.Path) (part, rest plainBlock) {
	part, rest = plainBlock{id: b.id}, plainBlock{id: b.id, need: b.need}
	for _, mode := range b.modes {
		if b.id.Mode(mode.id) == path {
			part.modes = append(part.modes, mode)
		} else {
			rest.modes = append(rest.modes, mode)
		}
	}
	for _, child := range b.children {
		if child.id.Path() == path {
			part.children = append(part.children, child)
		} else {
			rest.children = append(rest.children, child)
		}
	}
	return part, rest
}

func (b plainBlock) logLikelihood(at truth, row program.Result, acceleration float64) float64 {
	age, after, n := row.Age.Value*acceleration, 0.0, float64(*row.Count)
	if row.After != nil {
		after = row.After.Value * acceleration
	}
	failed, rest := b, plainBlock{}
	if row.Cause != "" {
		failed, rest = b.split(row.Cause)
	}
	switch row.State {
	case program.Survived:
		return n * math.Log(b.reliability(at, age))
	case program.FailedAt:
		density := failed.reliability(at, age*0.999) - failed.reliability(at, age*1.001)
		return n * math.Log(max(density, 0)*rest.reliability(at, age))
	case program.FailedBy:
		return n * math.Log(max(failed.reliability(at, after)-failed.reliability(at, age), 0)*rest.reliability(at, after))
	}
	h := max(b.hazard(at, age), 1e-300)
	return float64(*row.Failures)*math.Log(h) - n*h
}

// drawRange follows the stated form of a range, from its three values.
func drawRange(low, likely, high float64, random *rand.Rand) float64 {
	const z95 = 1.6448536
	l, m, u, z := math.Log(low), math.Log(likely), math.Log(high), random.NormFloat64()
	c := z95 * (1 - math.Abs((u+l-2*m)/(u-l))) / 2
	return math.Exp(m + (u-l)/(2*z95)*z + (u+l-2*m)/2*(math.Hypot(z, c)-c)/(math.Hypot(z95, c)-c))
}
