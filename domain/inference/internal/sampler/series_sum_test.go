package sampler

import (
	"math"
	"testing"
)

func TestMakingUpAStepKeepsTheSum(t *testing.T) {
	const giver, taker = 3.0, 2.0
	var steps, rises [lanes]float64
	for lane := range lanes {
		steps[lane], rises[lane] = float64(lane-lanes/2)/16, -giver/taker
	}
	steps[0], steps[1] = -1000, math.NaN()
	makeUp(&rises, &steps)
	for lane, step := range steps {
		left := giver + taker - giver*math.Exp(step)
		if possible := left > 0 && lane > 1; possible != finite(rises[lane]) {
			t.Errorf("a step of %g leaves %g, and the rise is %g", step, left, rises[lane])
		} else if got := taker * math.Exp(rises[lane]); possible && math.Abs(got-left) > 1e-8 {
			t.Errorf("after a step of %g the other hazard is %g, want %g", step, got, left)
		}
	}
}
