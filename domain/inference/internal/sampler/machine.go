package sampler

import (
	"gonum.org/v1/gonum/floats"

	"credence/domain/inference/internal/column"
)

// machine runs a circuit on several lanes at once, which spreads the cost of
// reading the circuit over all of them. It serves one goroutine.
type machine struct {
	*circuit
	memory column.Cells

	gate    column.Gate
	standby column.Standby
	hazards [][]float64
	units   []column.Units
	logs    []float64
}

func newMachine(c *circuit, width int) *machine {
	return &machine{circuit: c, memory: column.NewCells(len(c.cells), width)}
}

func (m *machine) lanes(cell int) []float64 { return m.memory.At(cell) }

func (m *machine) run(p *plan) {
	for i := range p.steps {
		s := &p.steps[i]
		c, dst, first := &m.cells[s.cell], m.lanes(int(s.cell)), m.lanes(int(s.input))
		switch s.op {
		case opExp:
			column.Exp(dst, first, 1)
		case opProduct:
			copy(dst, first)
			for _, input := range c.inputs[1:] {
				floats.Mul(dst, m.lanes(input.cell))
			}
		case opDefective:
			column.Failure(dst, first, s.by)
		case opSurfaced:
			column.Hazard(dst, first, s.by)
		case opLatent:
			c.latent.Evaluate(dst, first)
		case opSloped:
			c.expr.Leaf.EvaluateSloped(dst, first, m.lanes(c.inputs[1].cell), c.measure)
		case opPace:
			m.runPace(dst, c)
		case opPacedLatent:
			c.expr.Leaf.EvaluatePacedLatent(dst, first, m.lanes(c.inputs[1].cell), c.measure)
		case opSum:
			m.memory.Sum(dst, s.addends)
		case opGate:
			m.gate.Hazard(dst, m.children(c), c.expr.Gate)
		case opGateRate:
			m.gate.Rate(dst, m.children(c), c.expr.Gate)
		case opStandby:
			m.runStandby(dst, c)
		case opLog:
			column.Log(dst, first)
		case opLogFailure:
			column.LogFailure(dst, first)
		case opJudgment:
			for lane := range dst {
				m.logs = m.logs[:0]
				for _, input := range c.inputs {
					m.logs = append(m.logs, m.lanes(input.cell)[lane])
				}
				dst[lane] = c.term.Judge(m.logs)
			}
		}
	}
}

func (m *machine) children(c *cell) []column.Units {
	m.units = m.units[:0]
	for i, part := range c.expr.Parts {
		units := column.Units{Hazard: m.lanes(c.inputs[i].cell), Count: part.Count}
		if c.op == opGateRate {
			units.Rate = m.lanes(c.inputs[len(c.expr.Parts)+i].cell)
		}
		m.units = append(m.units, units)
	}
	return m.units
}

// logLikelihood sets dst to the part of the log likelihood that a plan touches.
func (m *machine) logLikelihood(dst []float64, p *plan) {
	m.memory.Sum(dst, p.outputs)
}
