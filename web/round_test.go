package web

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"credence/domain/access"
	"credence/domain/program"
	"credence/store"
	"credence/views"
)

func init() {
	const rounds, round = "/programs/:program/rounds", "/programs/:program/rounds/:round"
	expectAccess(forLink(store.ExpertLink), "GET /expert/:secret", "GET /expert/:secret/:question", "POST /expert/:secret/:question", "POST /expert/:secret/:question/draft")
	expectAccess(forViewers, "GET "+rounds, "GET "+rounds+"/track-record", "GET "+round, "GET "+round+"/questions/:question")
	for _, page := range []string{"/new", "/apportion", "/slope", "/carry-over"} {
		expectAccess(forEngineers, "GET "+rounds+page, "POST "+rounds+page)
	}
	expectAccess(forEngineers, "POST "+rounds+"/new/questions")
	for _, action := range []string{
		"/experts", "/experts/:expert/link", "/experts/:expert/revoke", "/close", "/reopen", "/abandon", "/weights", "/record",
		"/questions/:question", "/questions/:question/reading",
	} {
		expectAccess(forEngineers, "POST "+round+action)
	}
}

// panel is an open round, with a link for each expert.
type panel struct {
	*site
	owner   store.User
	lead    *client
	program int64
	path    string
	links   []string
}

// newPanel asks two experts about every mode of fuelModule: pump/seal, valve/stuck and valve/burr.
func newPanel(t *testing.T, fields ...string) *panel {
	s := newSite(t)
	owner := s.user("lead")
	return s.openRound(owner, s.program(owner, fuelModule), []string{"hydraulics", "quality"}, fields...)
}

func (s *site) openRound(owner store.User, id int64, experts []string, fields ...string) *panel {
	s.t.Helper()
	p := &panel{site: s, owner: owner, lead: s.as(owner), program: id}
	opened := p.lead.post(views.ProgramPath(id, "/rounds/new"), append(fields,
		"title", "Second look", "experts", strings.Join(experts, "\r\n"), "due", s.store.Now().AddDate(0, 0, 7).Format(time.DateOnly), "age", "12", "pick", "all", "on", "system")...)
	for _, expert := range experts {
		p.links = append(p.links, opened.wantStatus(http.StatusOK).value("Link for "+expert))
	}
	p.path = views.RoundPath(must(s.store.Rounds(s.t.Context(), id))(s.t)[0], "")
	return p
}

func (p *panel) answer(expert, question int, worst, best, likely string, fields ...string) *reply {
	p.t.Helper()
	return p.stranger().post(fmt.Sprintf("%s/%d", p.links[expert], question), append(fields, "unit", "iptv", "worst", worst, "best", best, "likely", likely)...)
}

func (p *panel) steps() int { return len(p.settled(p.program).Steps) }

func TestARoundIsRecordedOnceAsOneStep(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "20", "1", "5", "reasoning", "like the old pump")
	p.answer(1, 1, "90", "10", "30")
	p.answer(0, 3, "2", "0.1", "0.5", "ageing", "two-ages", "early_age", "1", "early_share", "50", "late_age", "4", "late_share", "75%")
	p.lead.post(p.path+"/close").follow().wantText("matters most is on Pump / Seal leak", "Nobody answered it")
	p.lead.post(p.path+"/weights", "weight1", "-1").wantStatus(http.StatusUnprocessableEntity).wantText("Give a weight")
	p.lead.post(p.path+"/weights", "weight1", "2").follow().wantText("Weighted pool")
	if p.steps() != 1 {
		t.Fatal("the round moved the chart before it was recorded")
	}

	var clicks sync.WaitGroup
	for range 4 {
		clicks.Go(func() { p.lead.post(p.path + "/record") })
	}
	clicks.Wait()
	p.lead.post(p.path+"/record").follow().wantText("already recorded", "See R₁")
	added := p.events(p.program)[3:]
	if p.steps() != 2 || len(added) != 4 {
		t.Fatalf("%d steps and %d new events, want 2 and 4", p.steps(), len(added))
	}
	if e := added[0]; e.Expert != "hydraulics" || *e.Weight != 2 || e.Note != "like the old pump" || e.By != "lead" {
		t.Errorf("the first answer is %+v", e)
	}
	if edit := added[3].Edit; edit.Slope.Value != 0.5 || *edit.Rate != 0.69315 {
		t.Errorf("the new shape is %+v", edit)
	}
	p.lead.post(p.path + "/reopen").wantStatus(http.StatusConflict)
}

func TestWhatIsRecordedIsWhatTheLeadSaw(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "20", "1", "5")
	p.answer(0, 2, "20", "1", "5")
	record := func(page *reply) *reply {
		return p.lead.post(p.path+"/record", "version", page.value("version"), "seen", page.value("seen"))
	}
	page := p.lead.post(p.path + "/close").follow()
	p.lead.post(p.path+"/questions/2", "method", "reconciled", "unit", "iptv", "worst", "30", "best", "2", "likely", "8").follow().wantText("Reconciled")
	page = record(page).wantStatus(http.StatusUnprocessableEntity).wantText("the round changed")

	p.record(p.program, `{"date": "2025-06-01", "type": "redesign", "on": "pump"}`)
	page = record(page).wantStatus(http.StatusUnprocessableEntity).wantText("while you were working", "redesigned or removed")
	if len(p.events(p.program)) != 4 {
		t.Fatal("a refused round left events behind")
	}
	record(page).follow().wantText("no figure until 1 more item has an estimate")
	for _, event := range p.events(p.program)[4:] {
		if event.On != "valve/stuck" {
			t.Errorf("recorded on %s", event.On)
		}
	}
	p.lead.get(p.path+"/questions/1").wantText("left out", "Likely 5")
}

func TestTwoLeadsDoNotOverwriteADecisionSilently(t *testing.T) {
	p := newPanel(t)
	p.answer(0, 1, "20", "1", "5")
	p.lead.post(p.path + "/close")
	question := p.path + "/questions/1"
	was := p.lead.get(question).value("was")
	p.lead.post(question, "was", was, "method", "pool", "weight1", "3").wantStatus(http.StatusSeeOther)
	refused := p.lead.post(question, "was", was, "method", "pool", "weight1", "0").wantStatus(http.StatusUnprocessableEntity).wantText("someone else", "weight 3")
	p.lead.post(question, "was", refused.value("was"), "method", "pool", "weight1", "0").follow().wantText("weight of 0", "nothing to record")
	p.lead.post(p.path + "/record").wantStatus(http.StatusUnprocessableEntity)
	p.lead.post(p.path + "/abandon").follow().wantText("Abandoned")
}

func TestAnApportionedQuestionGivesEveryModeAnEstimate(t *testing.T) {
	p := newPanel(t, "on", "valve", "apportion", "on")
	p.answer(0, 1, "20", "1", "5", "share1", "100", "share2", "0").wantStatus(http.StatusUnprocessableEntity).wantText("share above zero")
	p.answer(0, 1, "20", "1", "5", "share1", "90", "share2", "10").wantStatus(http.StatusSeeOther)
	p.answer(1, 1, "30", "2", "9", "share1", "1", "share2", "1").wantStatus(http.StatusSeeOther)
	p.lead.post(p.path + "/close")
	p.lead.get(p.path+"/questions/1").wantText("Sticks 90%", "From before this round")
	p.lead.post(p.path+"/questions/1", "method", "reconciled", "unit", "iptv", "worst", "25", "best", "2", "likely", "7").wantStatus(http.StatusSeeOther)
	p.lead.post(p.path + "/record").follow().wantText("one step, R₁")
	model := p.settled(p.program).Now
	stuck, burr := model.EstimatesOf("valve/stuck")[0].Event, model.EstimatesOf("valve/burr")[0].Event
	if share := stuck.Gamma[0] / (stuck.Gamma[0] + burr.Gamma[0]); !stuck.Reconciled || share < 0.699 || share > 0.701 {
		t.Errorf("the reconciled range gives the first mode a share of %g, want the mean of 0.9 and 0.5", share)
	}
}

func TestOpeningARoundChecksItsFormAndHappensOnce(t *testing.T) {
	p := newPanel(t, "once", "token", "kinds", "manufacturing")
	p.lead.get(p.path).wantText("1 question", "Valve / Burr")
	open := func(fields ...string) *reply {
		return p.lead.post(views.ProgramPath(p.program, "/rounds/new"), append(fields,
			"title", "Again", "experts", "a", "due", string(p.server.today()), "age", "12", "pick", "all", "on", "system")...)
	}
	open("once", "token").follow().wantText("already open").wantNoText("Again")
	open("pick", "waiting").wantStatus(http.StatusUnprocessableEntity).wantText("nothing to ask about")
	open("due", "2001-01-01").wantStatus(http.StatusUnprocessableEntity).wantText("from today")
	open("age", "3 moons").wantStatus(http.StatusUnprocessableEntity).wantText("Unknown unit")
	p.stranger().get(open("pick", "ticked", "items", "valve/stuck", "items", "valve/burr", "apportion", "on").value("Link for a") + "/1").wantText("in any of these ways: Sticks; Burr")
}

func TestAnEngineerUsesTheAidsDirectly(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id := s.program(owner, fuelModule)
	use := func(tool string, fields ...string) *reply {
		return s.as(owner).post(views.ProgramPath(id, tool), append(fields, "date", "2025-02-01", "age", "12", "unit", "iptv")...)
	}
	split := []string{"on", "valve", "expert", "owner", "worst", "20", "best", "1", "likely", "5", "share1", "70", "share2", "30"}
	use(views.ApportionTool, split...).wantStatus(http.StatusOK).wantText("it is fitted as 5 (", "Valve / Sticks")
	use(views.ApportionTool, append(split, "action", "record")...).follow().wantText("Recorded 2 events")
	if steps := len(s.settled(id).Steps); steps != 2 {
		t.Errorf("%d steps after one split range, want 2", steps)
	}

	use(views.SlopeTool, "action", "record", "on", "pump/seal", "ageing", "two-ages", "likely", "5", "second_age", "48",
		"second_likely", "80", "second_worst", "320", "second_best", "20").wantStatus(http.StatusSeeOther)
	if slope := *s.settled(id).Now.Mode("pump/seal").Slope.Range; slope != (program.Range{Low: 1, Likely: 2, High: 3}) {
		t.Errorf("the slope is %v", slope)
	}

	// Gamma(1, 1000) is an exponential: 0.0513, 0.693 and 3.00 IPTV.
	earlier := strings.NewReplacer(`"beta": [48, 2]`, `"gamma": [1, 1000]`, "Fuel module", "Earlier module").Replace(fuelModule)
	stranger := s.user("stranger")
	source := s.program(stranger, earlier)
	carry := []string{"on", "pump/seal", "from", strconv.FormatInt(source, 10), "item", "pump/seal", "source_age", "12", "relevance", "25", "action", "record"}
	s.as(owner).get(views.ProgramPath(id, views.CarryOverTool)).wantText("No other program").wantNoText("Earlier module")
	use(views.CarryOverTool, carry...).wantStatus(http.StatusNotFound)
	succeed(t, s.store.SetRole(t.Context(), source, owner.ID, access.Viewer))
	use(views.CarryOverTool, carry...).wantStatus(http.StatusSeeOther)
	events := s.events(id)
	if r := events[len(events)-1].Range; r.Likely < 0.69 || r.Likely > 0.697 || r.High < 12.8 || r.High > 13.1 {
		t.Errorf("carried over %v, want 0.693 and 3.00²/0.693 = 12.9", r)
	}
}

func TestTheTrackRecordFollowsTheTests(t *testing.T) {
	p := newPanel(t)
	page := views.ProgramPath(p.program, "/rounds/track-record")
	p.lead.get(page).wantText("Nothing to judge yet")
	p.record(p.program, `{"date": "2025-06-01", "type": "inspection", "on": "valve/burr", "parts": 1000, "defective": 40}`)
	p.lead.get(page).wantText("1 was a surprise", "process team", "<1% of so many").wantNoText("design team")
}
