package views

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"credence/domain/inference"
	"credence/domain/program"
	"credence/domain/review"
	"credence/store"
	"credence/views/format"
)

// ProgramCard is one program on the home page. Its Outlook has no Snapshot.
type ProgramCard struct {
	Entry   store.Program
	Outlook Outlook
	Today   program.Date
	// Overdue lists the rounds and planned tests that are past their dates.
	Overdue []Overdue
}

// Overdue is something that should have been done by a date. Path is within its program.
type Overdue struct {
	What, Path string
	Due        program.Date
}

// newest is the last step's point, which is empty while that is being computed.
func (c ProgramCard) newest() store.TrendPoint {
	if o := c.Outlook; o.Index >= 0 && !o.Stale() {
		return o.Growth[o.Index]
	}
	return store.TrendPoint{}
}

func (c ProgramCard) requirements() []review.Requirement {
	return review.Requirements(c.Today, c.Outlook.Now.Goals, c.newest().Standings())
}

// worst is the zero Requirement, which is unrated, if there is no target.
func (c ProgramCard) worst() review.Requirement {
	if all := c.requirements(); len(all) > 0 {
		return all[0]
	}
	return review.Requirement{}
}

func (c ProgramCard) status() review.Status { return c.worst().Status }

// overdue adds the targets that were not shown by their dates, and puts the oldest first.
func (c ProgramCard) overdue() []Overdue {
	if c.Entry.Archived || c.Entry.Example { // nobody is to do its work
		return nil
	}
	overdue := slices.Clone(c.Overdue)
	for _, r := range c.requirements() {
		if review.PastDue(c.Today, r.Goal) && r.Status != review.OnTarget && !c.Outlook.Stale() {
			overdue = append(overdue, Overdue{What: pickWord(r.Goal.Name == "", "The target", "Target: "+r.Goal.Name), Path: WithTarget("", r.Goal.Name), Due: r.Goal.Date})
		}
	}
	slices.SortStableFunc(overdue, func(a, b Overdue) int { return strings.Compare(string(a.Due), string(b.Due)) })
	return overdue
}

// portfolioSummary counts the programs that are not archived, by status.
func portfolioSummary(cards []ProgramCard) string {
	counts, overdue := map[review.Status]int{}, 0
	for _, card := range cards {
		if !card.Entry.Archived {
			counts[card.status()]++
			overdue += len(card.overdue())
		}
	}
	var parts []string
	for _, status := range []review.Status{review.OffTarget, review.AtRisk, review.InDoubt, review.OnTarget} {
		if counts[status] > 0 {
			parts = append(parts, format.Count(counts[status])+" "+string(status))
		}
	}
	if n := counts[review.Unrated]; n > 0 {
		parts = append(parts, format.Count(n)+" not rated")
	}
	summary := Sentence(strings.Join(parts, ", "))
	if overdue > 0 {
		summary += " " + format.Plural(overdue, "thing is", "things are") + " overdue."
	}
	return summary
}

// sparkline is a small growth curve, in a box of sparkWidth by sparkHeight.
type sparkline struct {
	curve, target string // SVG paths
	label         string
}

const sparkWidth, sparkHeight = 300, 56

// sparklineOf follows the limit at the worst target's confidence against the date, with fewer failures
// upwards on a log scale. The curve is above the target's line exactly when the program is on target.
func sparklineOf(card ProgramCard) (sparkline, bool) {
	o := card.Outlook
	lens, confidence, goal := LensOf(o.Timeline, nil), 0.9, o.Now.GoalNamed(card.worst().Goal.Name)
	var levels []float64
	level := func(hazard float64) float64 {
		levels = append(levels, math.Log(max(hazard, 1e-45)))
		return levels[len(levels)-1]
	}
	if goal != nil {
		lens, confidence = lensOn(o.Timeline, goal, lens.Unit), goal.Confidence
		level(-math.Log(goal.Reliability))
	}
	figures := make([]*inference.Figure, len(o.Growth))
	for i, point := range o.Growth {
		figures[i] = lens.inSystemTrend(point)
	}
	lines := stretches(stepMoments(o.Growth, ""), figures, func(f *inference.Figure) float64 { return level(f.Hazard(confidence)) })
	if len(lines) == 0 {
		return sparkline{}, false
	}
	last := lines[len(lines)-1]
	start, end, best, worst := lines[0][0].X, last[len(last)-1].X, slices.Min(levels)-0.05, slices.Max(levels)+0.05
	x := func(moment float64) float64 { return sparkWidth * (moment - start) / max(end-start, 1) }
	y := func(level float64) float64 { return 2 + (sparkHeight-4)*(level-best)/(worst-best) }
	var curve strings.Builder
	for _, line := range lines {
		fmt.Fprintf(&curve, "M%.1f %.1f", x(line[0].X), y(line[0].Y))
		for _, point := range line[1:] {
			fmt.Fprintf(&curve, "H%.1fV%.1f", x(point.X), y(point.Y))
		}
	}
	from, to := lens.Text(math.Exp(lines[0][0].Y)), lens.Text(math.Exp(last[len(last)-1].Y))
	spark := sparkline{curve: curve.String(), label: lens.LimitName(confidence) + " at " + lens.ageAndScope() + ": " + pickWord(from == to, to, "from "+from+" to "+to)}
	if goal != nil {
		spark.target = fmt.Sprintf("M0 %.1fH%d", y(levels[0]), sparkWidth)
	}
	return spark, true
}
