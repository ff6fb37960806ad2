// Package planning holds the test-planning methods. Each is described once, as a Calculator,
// and its command, its API route and its page follow from that description.
package planning

import (
	"encoding/json"
	"slices"

	"credence/domain/program"
)

// Calculator is one planning method.
type Calculator struct {
	Name        string // as in commands and URLs
	Title       string
	Topic       string // the heading that an index lists it under
	Question    string // what its user wants to know
	Summary     string
	Fields      []Field
	Examples    []Example // the first one opens the page
	Assumptions []string
	Source      string

	solve     func(values) (Result, error)
	fromBlock func(*Filling, Block) error          // nil where a block has nothing to give
	fromTest  func(*Filling, *program.Trial) error // likewise
}

// Example is a worked example. It fills a page, and never a missing input.
type Example struct {
	Title  string
	Story  string
	Inputs Inputs
}

// Inputs holds what was typed, by field name. A blank counts as left out.
type Inputs map[string]string

// Result is a method's answer. Its JSON encoding is the method's figures, with the sentence and cautions.
type Result interface {
	Explain() Report
}

const (
	topicSizing   = "Size a test"
	topicFewUnits = "Work with few units"
	topicResults  = "Judge a result"
)

// Calculators lists every method, in the order that an index shows them.
func Calculators() []Calculator {
	return []Calculator{
		successRun(), testTime(), pseudoTest(),
		hypothesis(), necessaryPrior(), loadCurve(), overstress(),
		lifeGoal(), lifeCompare(), crowAMSAA(),
	}
}

// Find returns the method with this name.
func Find(name string) (Calculator, bool) {
	all := Calculators()
	i := slices.IndexFunc(all, func(c Calculator) bool { return c.Name == name })
	if i < 0 {
		return Calculator{}, false
	}
	return all[i], true
}

// Run checks the inputs and answers the question. Every error is a Refusal.
func (c Calculator) Run(in Inputs) (Result, error) {
	read, err := c.read(in)
	if err != nil {
		return nil, err
	}
	result, err := c.solve(read)
	if err != nil {
		return nil, err
	}
	// JSON has no infinity, so encoding finds an overflow in any figure of any method.
	if _, err := json.Marshal(result); err != nil {
		return nil, refuse("", "these inputs give a figure too large or too small to compute; check their sizes and units")
	}
	return result, nil
}
