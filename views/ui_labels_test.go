package views

import (
	"math"
	"testing"

	"credence/domain/program"
)

// With slope ½, 1 − exp(−rate × √t) is a half at t = (ln 2 / rate)².
func TestAManufacturingModeSaysWhenHalfItsDefectsShow(t *testing.T) {
	mode := program.Mode{Kind: program.Manufacturing, Slope: &program.Uncertain{Value: 0.5}, Rate: new(math.Ln2 / 5)}
	if got, want := ModeLabelIn("hours", mode), "Manufacturing defect, slope 0.5, half show by 25 hours"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
