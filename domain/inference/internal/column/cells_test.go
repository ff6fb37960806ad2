package column

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAChangeToCellsIsTakenBackInTheChosenLanesOnly(t *testing.T) {
	everyWay(t, func(t *testing.T) {
		for _, width := range []int{1, Lanes} {
			random, cells := rand.New(rand.NewPCG(1, 2)), NewCells(4, width)
			var want [4][Lanes]float64
			for range 20 {
				var refused Choice
				// Cell 2 is a sum of cells 0 and 1. Nothing touches cell 3.
				changed := []int{random.IntN(2), 2}
				cells.Reserve(len(changed))
				cells.Keep(changed[:1])
				for lane := range width {
					value := random.NormFloat64()
					if cells.At(changed[0])[lane] = value; random.IntN(3) == 0 {
						refused[lane] = math.MaxUint64
					} else {
						want[changed[0]][lane] = value
						want[2][lane] = 2*want[0][lane] - 0.5*want[1][lane]
					}
				}
				cells.SetAside(changed, 1)
				cells.Sum(cells.At(2), []Term{{0, 2}, {1, -0.5}})
				cells.Restore(changed, &refused)
				for cell := range want {
					for lane, got := range cells.At(cell) {
						if got != want[cell][lane] {
							t.Fatalf("width %d: lane %d of cell %d is %g, want %g", width, lane, cell, got, want[cell][lane])
						}
					}
				}
			}
		}
	})
}

func TestCellsReadNoMemoryButTheirOwn(t *testing.T) {
	everyWay(t, func(t *testing.T) {
		cells := NewCells(2, Lanes)
		cells.Reserve(1)
		for name, misuse := range map[string]func(){
			"Sum":     func() { cells.Sum(cells.At(0), []Term{{2, 1}}) },
			"Restore": func() { cells.Restore([]int{-1}, &Choice{math.MaxUint64}) },
		} {
			func() {
				defer func() {
					if recover() == nil {
						t.Errorf("%s took a cell that does not exist", name)
					}
				}()
				misuse()
			}()
		}
	})
}
