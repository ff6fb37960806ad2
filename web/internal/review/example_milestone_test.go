package review_test

import (
	"context"
	"net/http"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"credence/store"
	"credence/store/demo"
	"credence/views"
	"credence/web/internal/httpx"
	. "credence/web/internal/webtest"
)

func TestTheExampleGetsItsMilestoneAndShowsItsRounds(t *testing.T) {
	database := filepath.Join(t.TempDir(), "demo.db")
	db := Must(store.Open(t.Context(), database, time.Now))(t)
	Succeed(t, demo.Add(t.Context(), db))
	Succeed(t, db.Close())
	const paper, bike = 1, 2
	s := NewSiteOn(t, database, httpx.Config{})
	patience, cancel := context.WithTimeout(t.Context(), 5*time.Minute)
	defer cancel()
	var milestones []store.Milestone
	for len(milestones) == 0 {
		time.Sleep(50 * time.Millisecond)
		milestones = Must(s.Store.Milestones(patience, bike))(t)
	}
	if others := Must(s.Store.Milestones(t.Context(), paper))(t); len(others) > 0 {
		t.Errorf("the paper's example has %+v", others)
	}
	s.Settled(bike)
	admin := s.As(s.Admin("admin"))
	for page, text := range map[string]string{
		"/reports/milestones/" + strconv.FormatInt(milestones[0].ID, 10): "Design freeze",
		"":          "Design freeze",
		"/rounds/1": "Freewheel clutch",
		"/rounds/2": "1 of 3 experts finished",
		"/record":   "Button life rig",
	} {
		admin.Get(views.ProgramPath(bike, page)).WantStatus(http.StatusOK).WantText(text)
	}

	s.Wait(400 * 24 * time.Hour) // past the dates of the open round, the plans and the targets
	later := s.As(s.Admin("later"))
	later.Get("/").WantText("Cargo e-bike").WantNoText("Overdue", "overdue")
	for page, text := range map[string]string{"/rounds": "Defects on the production line", "/rounds/2": "1 of 3 experts finished", "/plan": "Vent the display"} {
		later.Get(views.ProgramPath(bike, page)).WantText(text).WantNoText("Overdue", "overdue")
	}
}
