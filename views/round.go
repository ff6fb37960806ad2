package views

import (
	"cmp"
	"context"
	"fmt"
	"net/url"
	"slices"
	"strconv"

	"credence/domain/elicitation"
	"credence/domain/estimate"
	"credence/domain/preview"
	"credence/domain/program"
	"credence/store"
	"credence/views/format"
)

var iptv = estimate.Scale{Unit: estimate.IPTV}

// RoundPath is the address of a round's page; rest is "" or starts with "/".
func RoundPath(round store.Round, rest string) string {
	return ProgramPath(round.ProgramID, "/rounds/"+strconv.FormatInt(round.ID, 10)+rest)
}

// WeightField names the field of an expert's weight.
func WeightField(expertID int64) string { return "weight" + strconv.FormatInt(expertID, 10) }

// RoundStatus is a round and how far its experts have come.
type RoundStatus struct {
	Round    store.Round
	Panel    []store.Panelist
	Today    program.Date
	Renewals []store.Renewal
	// Example marks a round of an example program, which nobody is to answer.
	Example bool
}

func (r RoundStatus) finished(p store.Panelist) bool {
	return p.Answered+p.Skipped == len(r.Round.Questions)
}

func (r RoundStatus) finishedCount() int {
	return len(slices.DeleteFunc(slices.Clone(r.Panel), func(p store.Panelist) bool { return !r.finished(p) }))
}

func (r RoundStatus) badge() (Tone, string) {
	switch state := r.Round.State; {
	case state == store.RoundOpen && r.finishedCount() == len(r.Panel):
		return Good, "Ready to close"
	case state == store.RoundOpen && r.Round.Due < r.Today && !r.Example:
		return Bad, "Overdue"
	case state == store.RoundOpen:
		return Info, "Open"
	case state == store.RoundClosed:
		return Warn, "To review"
	case state == store.RoundRecorded:
		return Neutral, "Recorded"
	}
	return Neutral, "Abandoned"
}

func (r RoundStatus) progress(p store.Panelist) string {
	if p.Answered+p.Skipped+p.Drafts == 0 {
		return "Not started"
	}
	text := fmt.Sprintf("Answered %d of %d", p.Answered, len(r.Round.Questions))
	if p.Skipped > 0 {
		text += fmt.Sprintf(", skipped %d", p.Skipped)
	}
	if p.Drafts > 0 {
		text += ", " + format.Plural(p.Drafts, "draft", "drafts")
	}
	return text
}

func (r RoundStatus) closingQuestion() string {
	if waiting := len(r.Panel) - r.finishedCount(); waiting > 0 {
		return format.Plural(waiting, "expert has", "experts have") + " not finished, and drafts do not count. Close the round anyway?"
	}
	return ""
}

func linkState(ctx context.Context, p store.Panelist) string {
	if p.LinkExpiresAt.IsZero() {
		return "no working link"
	}
	state := "link works until " + Day(ctx, p.LinkExpiresAt)
	if p.Address != "" {
		state = p.Address + " · " + state
	}
	if !p.RemindedAt.IsZero() {
		state += " · reminded on " + Day(ctx, p.RemindedAt)
	}
	return state
}

// RoundReview is a round that is no longer open.
type RoundReview struct {
	RoundStatus
	*elicitation.Review
	// Proposed is the program with the round's batch, which has so many Events, on a log of length Seen.
	Proposed     *program.Timeline
	Events, Seen int
	// Refusal says why the batch cannot be recorded.
	Refusal string
	// Step is the one that a recorded round made, or nil.
	Step *program.Step
	// Makes are the steps that the batch would stand in, and Dropped the evidence that it would hold back.
	Makes   []program.Step
	Dropped *preview.Dropped
}

// StepsLabel says what a round makes: "one step, R₃".
func StepsLabel(steps []program.Step) string {
	if len(steps) == 1 {
		return "one step, " + StepLabel(steps[0].Number)
	}
	return format.Plural(len(steps), "step", "steps") + ", since its answers count from different dates"
}

func (r RoundReview) scale(item *elicitation.Item) estimate.Scale {
	return r.Proposed.Program.Scale(item.Unit(), r.Age)
}

func (r RoundReview) questionPath(item *elicitation.Item) string {
	return RoundPath(r.Round, "/questions/"+strconv.Itoa(item.Index+1))
}

func (r RoundReview) leftOut() int {
	return len(slices.DeleteFunc(slices.Clone(r.Ranked), func(d elicitation.Disagreement) bool { return d.LeftOut == "" }))
}

const questionsOnAPage = 20

// page gives the questions on the page that the query asks for.
func (r RoundReview) page(query url.Values) (shown []elicitation.Disagreement, page, pages int) {
	pages = (len(r.Ranked) + questionsOnAPage - 1) / questionsOnAPage
	page, _ = strconv.Atoi(query.Get("page"))
	page = max(1, min(page, pages))
	return r.Ranked[(page-1)*questionsOnAPage : min(page*questionsOnAPage, len(r.Ranked))], page, pages
}

func ratioText(d elicitation.Disagreement) string {
	if len(d.Voices) < 2 {
		return format.Missing
	}
	return "× " + format.Significant(d.Ratio, 2)
}

func effectText(d elicitation.Disagreement) string {
	if !d.Rated() {
		return format.Missing
	}
	return valueText(iptv, d.Effect())
}

func outcomeBadge(item *elicitation.Item) (Tone, string) {
	switch {
	case item.LeftOut != "":
		return Warn, "Left out"
	case item.Agreed != nil:
		return Good, "Reconciled"
	case len(item.Pool) == 1:
		return Neutral, "One answer"
	case slices.ContainsFunc(item.Voices, func(v elicitation.Voice) bool { return v.Weight != item.Voices[0].Weight }):
		return Info, "Weighted pool"
	}
	return Neutral, "Equal pool"
}

func (r RoundReview) shapeOptions(item *elicitation.Item) []Option {
	var options []Option
	for _, voice := range item.Voices {
		if voice.Shape != nil && item.Mode() != nil {
			options = append(options, Option{strconv.FormatInt(voice.Expert.ID, 10), "Take that of " + voice.Expert.Name, shapeText(&r.Proposed.Program, *voice.Shape)})
		}
	}
	if options == nil {
		return nil
	}
	keep := Option{"keep", "Keep it as it is", ModeLabelIn(r.Proposed.Program.TimeUnit, item.Mode().Mode)}
	return append([]Option{{"pool", "Pool what the experts said", "The weighted middle of their answers."}, keep}, options...)
}

func bottomUp(total elicitation.Total) elicitation.Percentiles {
	return elicitation.Percentiles{Best: total.BottomUp.Hazard(0.05), Likely: total.BottomUp.Hazard(0.5), Worst: total.BottomUp.Hazard(0.95)}
}

// totalText compares the two ways to a block's figure.
func totalText(total elicitation.Total) string {
	text := "As a whole it is estimated at " + percentilesText(iptv, elicitation.PercentilesOf(total.Whole)) + " IPTV. "
	if total.BottomUp == nil {
		return text + "Its modes cannot be added up until each has an estimate."
	}
	return text + "Its modes add up to " + percentilesText(iptv, bottomUp(total)) + ". " + cmp.Or(totalDoubt(total), "The two agree.")
}

// totalDoubt speaks up where neither figure's likely value lies within the other's range.
func totalDoubt(total elicitation.Total) string {
	if total.BottomUp == nil {
		return ""
	}
	switch whole, sum := elicitation.PercentilesOf(total.Whole), bottomUp(total); {
	case whole.Likely > sum.Worst && sum.Likely < whole.Best:
		return "The whole looks worse than its parts: is a failure mode or an interface missing from the diagram?"
	case whole.Likely < sum.Best && sum.Likely > whole.Worst:
		return "The whole looks better than its parts: was something overlooked in it, or counted twice among them?"
	}
	return ""
}

func movementText(d elicitation.Disagreement) string {
	if d.Effect() < d.Hopeful/20 {
		return "by only " + valueText(iptv, d.Effect()) + " of its " + valueText(iptv, d.Hopeful) + " IPTV"
	}
	return "between " + valueText(iptv, d.Hopeful) + " and " + valueText(iptv, d.Gloomy) + " IPTV"
}
