package sheet

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"credence/store/sheet/internal/cell"
	"credence/store/sheet/internal/grid"
)

// refineTestColumns checks the headers of life data or a test log against the values under them.
func (t *Table) refineTestColumns() {
	for i := range t.Columns {
		t.refineTestColumn(&t.Columns[i])
	}
	failed, survived := t.firstWith(FailedFlag, Failures), t.firstWith(SurvivedFlag, Survivors)
	count := cmp.Or(t.chosenFor(Count), t.firstWith(Count))
	switch {
	case failed != nil && survived != nil && t.firstWith(Age, EndDate) == nil && t.Kind == LifeData && failed.mostly(isQuantity):
		failed.Role, survived.Role = Age, SurvivedAge // two lists of ages, side by side
	case failed != nil && survived != nil && failed.every(isQuantity) && survived.every(isQuantity):
		failed.Role, survived.Role = Failures, Survivors
	case failed != nil && failed.every(isQuantity) && t.firstWith(Age, EndDate) == nil && t.Kind == LifeData && !failed.every(isFlag) && len(t.Columns) == 1:
		failed.Role = Age
	case failed != nil:
		t.flagOrCount(failed, count, FailedFlag, Failures)
	case survived != nil && survived.headerHas("cens zens") && survived.Role == SurvivedFlag && survived.mostly(isQuantity):
		survived.Role = State // tools disagree on what 1 means here
	case survived != nil:
		t.flagOrCount(survived, count, SurvivedFlag, Survivors)
	}
	saysFailed := func(c grid.Cell) bool { return strings.HasPrefix(cell.Squeeze(c.Text), "fail") && isStateWord(c) }
	if cause := t.firstWith(Cause); cause != nil && failed == nil && t.firstWith(State) == nil && slices.ContainsFunc(cause.values, saysFailed) {
		cause.Role = State // a reason for removal, of which failure is one
	}
	if age := t.firstWith(SurvivedAge); age != nil && t.firstWith(Age) == nil && t.firstWith(State, FailedFlag, SurvivedFlag) != nil {
		age.Role = Age
	}
	if t.Kind == LifeData && (t.firstWith(Age) != nil || t.firstWith(StartDate) == nil || t.firstWith(EndDate) == nil) {
		t.giveRole(StartDate, nil)
		t.giveRole(EndDate, nil)
	}
}

func (t *Table) refineTestColumn(c *Column) {
	if (c.Role == Age || c.Role == Ignored && c.headerHas("interval range")) && c.mostly(isInterval) {
		c.Role = Age
		return
	}
	switch c.Role {
	case Age, After, SurvivedAge, Date:
		if c.Role == Date || c.mostly(isDate) {
			t.refineDateColumn(c)
		} else if c.match == byKeyword && !c.mostly(isQuantity) || c.headerHas("year month day week") && c.every(isCalendarYear) {
			c.Role = Ignored
		}
	case AgeUnit, Count:
		if c.mostly(isUnit) {
			c.Role = AgeUnit
		} else if c.Role == AgeUnit || !c.mostly(isQuantity) && c.headerHas("number unit sample item") || c.numbersItsRows() {
			c.Role = Ignored
		} else if key := cell.Key(c.Header); (key == "number" || key == "num") && c.index == 0 && !c.looksLikeCounts() {
			c.Role, c.match = Ignored, unnamed // perhaps serial numbers, so it is asked about
		}
	case State, FailedFlag, SurvivedFlag:
		if c.match == byKeyword && (len(c.values) == 0 || c.mostly(isDate)) {
			c.Role = Ignored
		}
	}
}

func (t *Table) refineDateColumn(c *Column) {
	starts := c.Role == After || c.headerHas("start begin install service ship sale sold build commission")
	switch {
	case t.Kind == LifeData && starts:
		c.Role = StartDate
	case t.Kind == LifeData:
		c.Role = EndDate
	case starts:
		c.Role, c.match = Date, unnamed // a test is dated by its end, where both are given
	default:
		c.Role = Date
	}
}

// flagOrCount decides whether a column such as "failed" marks rows or counts units.
func (t *Table) flagOrCount(c, count *Column, flag, counter Role) {
	switch {
	case !c.mostly(isQuantity):
		if c.Role == flag || len(c.values) > 0 {
			c.Role = flag
		}
	case !c.every(isFlag):
		if c.Role == flag && c.headerHas("event delta observed indicator flag") {
			c.Role = State // codes such as 0, 1, 2
		} else {
			c.Role = counter
		}
	case count == nil && strings.HasPrefix(strings.ToLower(c.Header), "no ") && !c.headerHas("noof"):
		c.Role = State // "No failures" may count them, or deny them
	case count == nil && t.firstWith(After, State) == nil:
		c.Role = flag
	case count != nil && (count.headerHas("test size sample risk trial") || t.Kind == TestLog && !c.headerHas("event")):
		c.Role = counter
	}
}

// guessFromValues fills the slots that no header named.
func (t *Table) guessFromValues(corrected map[Role]bool) {
	open := func(role Role) bool { return !corrected[role] && !t.asked(role) }
	// A column that was passed over is asked about where it could fill an empty slot, and so change every figure.
	askAmong := func(role Role, candidates []*Column, others ...Role) {
		if len(candidates) > 0 && open(role) && t.firstWith(append(others, role)...) == nil {
			t.askColumn(role, candidates, nil)
		}
	}
	free := func(holds func(*Column) bool) []*Column {
		return t.columnsWhere(func(c *Column) bool { return c.Role == Ignored && c.match == unnamed && holds(c) })
	}
	if open(State) && t.firstWith(State, FailedFlag, SurvivedFlag, Failures, Survivors, SurvivedAge) == nil {
		found := slices.Concat(
			free(func(c *Column) bool { return c.mostly(isStateWord) }),
			free(func(c *Column) bool { return c.every(isFlag) }),
			free(func(c *Column) bool { return slices.ContainsFunc(c.values, isLongStateWord) }))
		if len(found) == 0 && t.HeaderRow == NoHeader {
			found = free(func(c *Column) bool { return c.every(isCode) })
		}
		if len(found) > 0 {
			found[0].Role = State
		}
	}
	if t.Kind == TestLog {
		dates := free(func(c *Column) bool { return c.mostly(isDate) })
		if open(Date) && t.firstWith(Date) == nil && len(dates) == 1 {
			dates[0].Role = Date
		}
		askAmong(Date, dates)
		askAmong(Age, free(func(c *Column) bool { return c.mostly(isQuantity) && !c.isLabel() && !c.isRowNumbers() }))
		askAmong(Count, free(func(c *Column) bool { return t.mayHoldCounts(c) && !c.isRowNumbers() }), Survivors)
		return
	}
	numeric := func(c *Column) bool {
		return c.mostly(isQuantity) && (len(t.Columns) == 1 || c.index > 0 && c.Header == "" && t.HeaderRow == NoHeader || !c.isRowNumbers())
	}
	state, unnamedAge := t.firstWith(State), t.firstWith(Age, SurvivedAge, EndDate) == nil
	if numbers := free(numeric); unnamedAge && open(Age) {
		if len(numbers) == 0 {
			numbers = free(func(c *Column) bool { return c.mostly(isQuantity) })
		}
		if len(numbers) == 2 && state != nil && t.firstWith(Count) == nil && open(Count) {
			if i := t.countColumnOf(numbers[0], numbers[1]); i >= 0 {
				numbers[i].Role = Count
				t.notef("Column %s was taken for the number of units.", numbers[i].Label())
				numbers = numbers[1-i : 2-i]
			}
		}
		if len(numbers) == 1 {
			numbers[0].Role = Age
			t.notef("Column %s was taken for the age.", numbers[0].Label())
		} else if len(numbers) > 1 {
			t.askColumn(Age, numbers, nil)
			return
		}
	}
	askAmong(Count, free(func(c *Column) bool {
		return numeric(c) && t.mayHoldCounts(c) && (c.varies() || c.values[0].Text != "1")
	}), Survivors)
	marked := func(c grid.Cell) bool { return cell.ParseQuantity(c.Text).Above }
	if age := t.firstWith(Age, EndDate); age != nil && !slices.ContainsFunc(age.values, marked) {
		askAmong(State, t.unused(func(c *Column) bool { return c.mayHoldStates(len(age.values)) }), FailedFlag, SurvivedFlag, Failures, Survivors, SurvivedAge, After, Cause)
	}
}

// numbersItsRows is true of a column of 1, 2, 3, … whose header could also name a count.
func (c *Column) numbersItsRows() bool {
	mayNumber := c.headerHas("num sample item unit") || cell.Key(c.Header) == "n"
	return mayNumber && !c.headerHas("instate ingroup numberof") && c.isRowNumbers() && (c.index == 0 || len(c.values) > 5)
}

// isRowNumbers is true of 1, 2, 3, …
func (c *Column) isRowNumbers() bool {
	for i, value := range c.values {
		if cell.ParseNumber(value.Text).Point != cell.ParseNumber(c.values[0].Text).Point+float64(i) {
			return false
		}
	}
	return len(c.values) >= 3
}

// countColumnOf tells which of two unnamed columns of numbers holds the counts, or gives -1.
func (t *Table) countColumnOf(a, b *Column) int {
	for i, pair := range [][2]*Column{{a, b}, {b, a}} {
		counts, ages := pair[0], pair[1]
		if counts.every(isWhole) && !ages.every(isWhole) && counts.Header == "" || counts.looksLikeCounts() && !ages.looksLikeCounts() && t.mayHoldCounts(counts) {
			return i
		}
	}
	return -1
}

// labelHeaders name what tells units apart, or the conditions that they ran in.
var labelHeaders = cell.Vocabulary(map[bool]string{true: `rig, lot, batch, station, unit, id, serial, sn, vin, group, position, slot, chamber, channel, line,
	run, sample, specimen, item, part, test, site, shift, version, rev, rank, order, index, row, record, obs, subset, name, operator, tester, supplier,
	customer, design, model, material, location, probe, charge, seriennummer, prüfer, prüfstand,
	temp, temperature, load, stress, force, torque, voltage, current, pressure, humidity, speed, rpm, year, month, week, cost, price`})

func (c *Column) isLabel() bool {
	return labelHeaders[cell.Squeeze(c.Header)] || slices.ContainsFunc(strings.Fields(cell.Key(c.Header)), func(word string) bool { return labelHeaders[word] })
}

func (c *Column) varies() bool {
	return slices.ContainsFunc(c.values, func(v grid.Cell) bool { return v.Text != c.values[0].Text })
}

// mayHoldCounts is true of whole numbers, unless the header or the values make them a label or a measurement.
func (t *Table) mayHoldCounts(c *Column) bool {
	headed := t.HeaderRow != NoHeader
	switch key := cell.Key(c.Header); {
	case !c.every(isWhole):
		return false
	case key == "number" || key == "num" || key == "weight" || key == "weights" || key == "w":
		return true
	case key == "" || key == "no" || key == "nr":
		return c.index > 0 || c.Header == "" && !headed
	}
	return !c.isLabel() && !bracketed.MatchString(c.Header) && !slices.ContainsFunc(c.values, isZero)
}

// mayHoldStates is true of words, such as remarks, that are not the same in all the rows.
func (c *Column) mayHoldStates(rows int) bool {
	isName := func(v grid.Cell) bool {
		return strings.ContainsAny(v.Text, "0123456789") && !strings.Contains(v.Text, " ")
	}
	return c.index > 0 && len(c.values) > 0 && (c.varies() || len(c.values) < rows) && !c.every(isName) && !c.mostly(isQuantity) && !c.mostly(isDate) &&
		(!c.isLabel() || c.headerHas("note comment remark"))
}

func (c *Column) looksLikeCounts() bool {
	return c.every(func(v grid.Cell) bool { return isWhole(v) && !isZero(v) }) && slices.ContainsFunc(c.values, func(v grid.Cell) bool { return v.Text == "1" })
}

func isWhole(c grid.Cell) bool {
	value := cell.ParseNumber(c.Text).Value(false)
	return value == math.Trunc(value)
}

func isInterval(c grid.Cell) bool {
	_, _, ok := cell.CutInterval(c.Text)
	return ok
}

func isZero(c grid.Cell) bool { return cell.ParseNumber(c.Text).Value(false) == 0 }

func isCalendarYear(c grid.Cell) bool {
	value := cell.ParseNumber(c.Text).Point
	return isWhole(c) && value >= 1990 && value <= 2100
}

func isDate(c grid.Cell) bool { return !isQuantity(c) && cell.ParseDate(c.Text).Valid() }

func isUnit(c grid.Cell) bool {
	_, known := cell.Unit(c.Text)
	return known
}

func isCode(c grid.Cell) bool { return len(c.Text) <= 2 && !isQuantity(c) }
