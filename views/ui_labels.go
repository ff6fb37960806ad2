package views

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"credence/domain/estimate"
	"credence/domain/program"
	"credence/views/format"
)

// ItemLabel names a block ("Pump") or a mode ("Pump / Seal leak"), even one that has been removed.
func ItemLabel(t *program.Timeline, path program.Path) string {
	blockID, modeID := path.Split()
	label := string(blockID)
	if node := t.Now.Block(blockID); node != nil {
		label = node.Label()
	} else if written := writtenBlock(&t.Program, blockID); written != nil {
		label = cmp.Or(written.Name, label)
	}
	if modeID == "" {
		return label
	}
	if mode := t.Now.Mode(path); mode != nil {
		return label + " / " + mode.Label()
	}
	return label + " / " + string(modeID)
}

func writtenBlock(p *program.Program, id program.BlockID) *program.Block {
	for i := len(p.Events) - 1; i >= 0; i-- {
		if added := p.Events[i].Block; added != nil {
			if found := added.Find(id); found != nil {
				return found
			}
		}
	}
	return p.Diagram.Find(id)
}

var subscripts = strings.NewReplacer("0", "₀", "1", "₁", "2", "₂", "3", "₃", "4", "₄", "5", "₅", "6", "₆", "7", "₇", "8", "₈", "9", "₉")

// StepLabel names a snapshot: R₁₂.
func StepLabel(number int) string {
	if number == program.BeforeFirstSnapshot {
		return "Before R₀"
	}
	return "R" + subscripts.Replace(strconv.Itoa(number))
}

// DateLabel writes the date of an event or a step.
func DateLabel(date program.Date) string {
	if date.IsStart() {
		return "From the start"
	}
	return format.Date(date.Time())
}

// AgeLabel writes an age as it was given, with its unit: "100,000 miles". Nil is the first reporting age.
func AgeLabel(p *program.Program, age *program.Age) string {
	age = cmp.Or(age, &p.Ages[0])
	unit := cmp.Or(age.Unit, p.TimeUnit)
	if age.Value == 1 {
		return "1 " + singular(unit)
	}
	return exact(age.Value) + " " + string(unit)
}

// singular drops a plural ending, but leaves a symbol such as "ms" alone.
func singular(unit program.UnitName) string {
	if len(unit) <= 2 || strings.HasSuffix(string(unit), "ss") {
		return string(unit)
	}
	return strings.TrimSuffix(string(unit), "s")
}

// TimeLabel writes an age that is in time units, as its reporting age is written if it is one.
func TimeLabel(p *program.Program, age float64) string {
	for i := range p.Ages {
		if reporting, err := p.InTimeUnits(p.Ages[i]); err == nil && sameAge(reporting, age) {
			return AgeLabel(p, &p.Ages[i])
		}
	}
	return format.Significant(age, 4) + " " + string(p.TimeUnit)
}

// targetLabel writes a goal's reliability and age: "98% at 12 months".
func targetLabel(p *program.Program, goal *program.Goal) string {
	return exact(100*goal.Reliability) + "% at " + TimeLabel(p, goal.Age)
}

// UnitLabel names the unit of an estimate, to follow a number.
func UnitLabel(unit estimate.Unit) string {
	switch unit {
	case estimate.Percent:
		return "percent failed"
	case estimate.Probability:
		return "probability of failure"
	case estimate.Reliability:
		return "reliability"
	case estimate.Cpk:
		return "Cpk"
	}
	return strings.ToUpper(string(unit))
}

// rangeLabel writes low, likely and high: "2 / 5 / 20".
func rangeLabel(r *program.Range) string {
	text := func(x float64) string { return format.Significant(x, 4) }
	if r.Unit == estimate.Reliability {
		text = exact
	}
	return text(r.Low) + " / " + text(r.Likely) + " / " + text(r.High)
}

// UncertainLabel writes a slope or a factor: "2", or "2 (1.5 to 3)".
func UncertainLabel(u *program.Uncertain) string {
	if u.Range == nil {
		return format.Number(u.Value)
	}
	return format.Number(u.Range.Likely) + " (" + format.Number(u.Range.Low) + " to " + format.Number(u.Range.High) + ")"
}

// LogicLabel says how a block works: "2 of 3 must work".
func LogicLabel(node *program.Node) string {
	switch node.Kind {
	case program.Series:
		return "all must work"
	case program.Parallel:
		return "any one is enough"
	case program.Standby:
		return "one runs at a time"
	case program.KOfN:
		return strconv.Itoa(node.K) + " of " + strconv.Itoa(node.Units()) + " must work"
	}
	return "component"
}

// ModeLabel is ModeLabelIn with ages in unnamed time units.
//
// Deprecated: use ModeLabelIn.
func ModeLabel(mode program.Mode) string { return ModeLabelIn("time units", mode) }

// ModeLabelIn says how a mode unfolds with age, in the program's time unit: "Wear-out, slope 2.5".
func ModeLabelIn(unit program.UnitName, mode program.Mode) string {
	if mode.Severity != nil {
		return patternLabel(unit, mode) + ", severity " + format.Count(*mode.Severity)
	}
	return patternLabel(unit, mode)
}

func patternLabel(unit program.UnitName, mode program.Mode) string {
	switch mode.Kind {
	case program.Demand:
		return "On demand, at any age"
	case program.Manufacturing:
		return "Manufacturing defect, slope " + UncertainLabel(mode.Slope) + ", half show by " + defectsShowBy(0.5, *mode.Rate, mode.Slope.Likely(), unit)
	case program.Wearout:
		return "Wear-out, slope " + UncertainLabel(mode.Slope)
	}
	return "Design, slope " + UncertainLabel(mode.Slope)
}

// defectsShowBy is the age by which a share of the defective parts has failed.
func defectsShowBy(share, rate, slope float64, unit program.UnitName) string {
	return format.Significant(roundTo(math.Pow(-math.Log1p(-share)/rate, 1/slope), 2), 2) + " " + string(unit)
}

// Sentence makes a message a sentence.
func Sentence(message string) string {
	if message == "" {
		return ""
	}
	if first := message[0]; first >= 'a' && first <= 'z' {
		message = strings.ToUpper(message[:1]) + message[1:]
	}
	return strings.TrimSuffix(message, ".") + "."
}

// dueLabel follows a target: " by 1 Jun 2027", or nothing.
func dueLabel(goal *program.Goal) string {
	if goal.Date == "" {
		return ""
	}
	return " by " + DateLabel(goal.Date)
}

func pickWord(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

func dateAndTitle(event *program.Event) string {
	if event.Title == "" {
		return DateLabel(event.Date)
	}
	return DateLabel(event.Date) + " · " + event.Title
}

func expertLabel(e *program.Event) string {
	switch {
	case !e.Reconciled:
		return e.Expert
	case e.Expert == "":
		return "Reconciled"
	}
	return e.Expert + " (reconciled)"
}
