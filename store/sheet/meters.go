package sheet

import (
	"fmt"
	"slices"

	"credence/domain/lifedata"
	"credence/store/sheet/internal/cell"
	"credence/store/sheet/internal/grid"
)

// A rig or a fleet logs its meters, which are not always the ages of units.

// settleStart reports whether the start column is a meter's reading when each unit went in. That is
// suspected where a survivor has a start, which as the time when it was last seen would say nothing.
func (r *lifeReader) settleStart() bool {
	start := r.column(After)
	survivorHasStart := func(row grid.Row) bool {
		from, to := r.guessNumber(row, After), r.guessNumber(row, Age)
		return from > 0 && from < to && r.states.read(row) == survived
	}
	key := Key{Topic: TopicStart}
	if !r.has(After) || r.options.Answers[key] == "" && (!start.headerHas("start begin since install") || !slices.ContainsFunc(r.rows, survivorHasStart)) {
		return false
	}
	return r.ask(Question{Key: key, Text: fmt.Sprintf("What does column %s hold?", start.Label()), Choices: []Choice{
		{"meter", "The meter when the unit went in, new: its age is the end less the start"},
		{"last-seen", "The age at which the unit was last seen working"},
	}}) == "meter"
}

// settleTotal reports whether an age under a header such as "Total hours" is the sum over its row's units.
func (r *lifeReader) settleTotal() bool {
	age := r.column(Age)
	several := func(row grid.Row) bool { return r.guessNumber(row, Count) > 1 }
	if !age.headerHas("total cumul accumul gesamt unithours devicehours fleet") || r.has(After) || !slices.ContainsFunc(r.rows, several) {
		return false
	}
	return r.ask(Question{Key: Key{Topic: TopicTotal}, Text: fmt.Sprintf("Is column %s the age of each unit in its row, or of all of them added up?", age.Label()), Choices: []Choice{
		{"each", "Of each unit"}, {"summed", "Of all of them added up: the total time on test"},
	}}) == "summed"
}

var serialHeaders = cell.Vocabulary(map[bool]string{true: `serial, serial no, serial number, sn, id, vin, unit, unit id, unit no, dut, uut,
	sample, sample id, specimen, specimen id, channel, seriennummer, prüfling, probe`})

// settleSerials asks about a unit that was seen working and comes again at a greater age, as in a log
// of readings. Of each unit it then keeps the first failure, or else the last reading.
func (r *lifeReader) settleSerials() {
	serials := r.unused(func(c *Column) bool { return serialHeaders[cell.Squeeze(c.Header)] })
	if len(serials) == 0 || r.Kind != LifeData || len(r.lives) != len(r.rows) || slices.ContainsFunc(r.lives, func(l life) bool { return l.Count != 1 }) {
		return
	}
	serial := func(l life) string { return r.rows[l.row].At(serials[0].index).Text }
	// outranks is true where a says more of a unit than b.
	outranks := func(a, b life) bool {
		if b.State == lifedata.Survived {
			return a.State != lifedata.Survived || a.Age > b.Age
		}
		return a.State != lifedata.Survived && a.Age < b.Age
	}
	question := Question{Key: Key{Topic: TopicSerial}, Choices: []Choice{
		{"same", "The same unit: count each once, at its first failure or else its last reading"}, {"separate", "Different units: count every row"},
	}}
	last := make(map[string]life, len(r.lives))
	for _, l := range r.lives {
		other, seen := last[serial(l)]
		if !seen || outranks(l, other) {
			last[serial(l)] = l
		}
		reading := other.State == lifedata.Survived && other.Age < l.Age || l.State == lifedata.Survived && l.Age < other.Age
		if seen && reading && serial(l) != "" && question.Text == "" {
			question.Text = fmt.Sprintf("Rows %d and %d both have %.40q in column %s. Are they the same unit?", r.rows[other.row].Number, r.rows[l.row].Number, serial(l), serials[0].Label())
		}
	}
	if question.Text != "" && r.ask(question) == "same" {
		r.lives = slices.DeleteFunc(r.lives, func(l life) bool { return serial(l) != "" && last[serial(l)].row != l.row })
	}
}
