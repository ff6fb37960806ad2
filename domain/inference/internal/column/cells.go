package column

// Cells is short columns of one width. A change to some of them can be taken back in any lanes.
type Cells struct {
	width  int
	memory []float64
	// starts gives the place in memory of each cell's lanes, and spare the places that no cell has.
	starts, spare []int
}

// NewCells makes cells of zeros.
func NewCells(count, width int) Cells {
	// Most changes are of few cells, and need no more room than this.
	c := Cells{width: width, memory: make([]float64, count*width, (count+count/8)*width), starts: make([]int, count)}
	for cell := range c.starts {
		c.starts[cell] = cell * width
	}
	return c
}

// At gives the lanes of a cell. They move when it is set aside, or Reserve adds room.
func (c *Cells) At(cell int) []float64 {
	start := c.starts[cell]
	return c.memory[start : start+c.width]
}

// Term is a cell times a number.
type Term struct {
	Cell int
	By   float64
}

const noSuchCell = "column: no such cell"

// Sum sets the lanes of dst to the sum of the terms.
func (c *Cells) Sum(dst []float64, terms []Term) {
	if hasVectors && c.width == Lanes {
		if !sumCellsVector((*[Lanes]float64)(dst), c, terms) {
			panic(noSuchCell)
		}
		return
	}
	dst = dst[:c.width]
	clear(dst)
	for _, term := range terms {
		for lane, value := range c.At(term.Cell) {
			dst[lane] += term.By * value
		}
	}
}

// Reserve makes room to keep the old lanes of so many cells.
func (c *Cells) Reserve(count int) {
	if more := count - len(c.spare); more > 0 {
		for i := range more {
			c.spare = append(c.spare, len(c.memory)+i*c.width)
		}
		c.memory = append(c.memory, make([]float64, more*c.width)...)
	}
}

// Keep copies the lanes of the cells that a change starts with.
func (c *Cells) Keep(first []int) {
	for i, cell := range first {
		copy(c.memory[c.spare[i]:], c.At(cell))
	}
}

// SetAside keeps the lanes of the other cells of a change, which must then be worked out afresh.
func (c *Cells) SetAside(cells []int, kept int) {
	spare := c.spare[:len(cells)]
	for i := kept; i < len(cells); i++ {
		c.starts[cells[i]], spare[i] = spare[i], c.starts[cells[i]]
	}
}

// Restore takes a change back in some lanes.
func (c *Cells) Restore(cells []int, lanes *Choice) {
	spare := c.spare[:len(cells)]
	if hasVectors && c.width == Lanes && len(cells) > 0 {
		if !restoreVector(c, cells, spare, lanes) {
			panic(noSuchCell)
		}
		return
	}
	for lane, mark := range lanes[:c.width] {
		for i := 0; mark != 0 && i < len(cells); i++ {
			c.memory[c.starts[cells[i]]+lane] = c.memory[spare[i]+lane]
		}
	}
}
