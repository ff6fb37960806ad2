package web

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"credence/domain/access"
	"credence/domain/inference"
	"credence/domain/program"
	"credence/domain/steering"
	"credence/migrations"
	"credence/store"
	"credence/store/programfile"
)

const releasesFolder = "testdata/releases"

// releaseRecord is what a fixture's database cannot tell of itself. Its secrets open that database only.
type releaseRecord struct {
	MadeAt                                time.Time
	Migrations                            map[string]string // SHA-256 by file name
	Token, Session, Dashboard, ExpertPath string
	Stored                                releasedSnapshots
}

// releasedSnapshots is the part of the API's reply that every release must go on giving.
type releasedSnapshots struct {
	Pending   int
	Snapshots []struct {
		Step        int
		Event, Date string
		Blocks      map[string][]struct{ Age, Mean, P05, P10, P50, P95 float64 }
	}
}

// What every fixture holds. Add to these, and never change them.
const (
	releaseReport = "<!doctype html><title>Design freeze</title><p>As it was written."
	releaseBudget = 5000
)

var (
	releaseFleet = store.Fleet{Units: 4900, Cost: 2.5, Currency: "EUR"}
	releasePlan  = []steering.Action{
		{Date: "2027-03-01", Title: "Long run", Test: &steering.Test{On: "pump", Units: 40, Age: program.Age{Value: 24}, Acceleration: 2}, Allowed: 1},
		{Date: "2027-04-01", Fix: &steering.Fix{On: "pump/seal", Factor: program.Uncertain{Value: 0.5}}},
	}
)

func TestEveryReleasesDataStillOpens(t *testing.T) {
	folders := must(filepath.Glob(filepath.Join(releasesFolder, "*")))(t)
	if len(folders) == 0 {
		t.Fatal("there is no fixture")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { checkRelease(t, folder) })
	}
}

func migrationChecksum(t *testing.T, name string) string {
	return fmt.Sprintf("%x", sha256.Sum256(must(fs.ReadFile(migrations.Files, name))(t)))
}

func checkRelease(t *testing.T, folder string) {
	read := func(name string) []byte { return must(os.ReadFile(filepath.Join(folder, name)))(t) }
	var made releaseRecord
	succeed(t, json.Unmarshal(read("release.json"), &made))
	for name, checksum := range made.Migrations {
		if migrationChecksum(t, name) != checksum {
			t.Errorf("migrations/%s has changed since this release: put the change in a new migration (see docs/releasing.md)", name)
		}
	}

	database := filepath.Join(t.TempDir(), "copy.db")
	succeed(t, os.WriteFile(database, read("credence.db"), 0o600))
	s := newSiteOn(t, database, Config{}, func(server *Server) {
		compute := server.compute
		server.compute = func(ctx context.Context, step program.Step) (*inference.Snapshot, error) {
			if step.Last().ID != "since" {
				t.Errorf("the stored snapshot of step %d was not found", step.Number)
				return nil, errors.New("not stored")
			}
			return compute(ctx, step)
		}
	})
	s.wait(time.Until(made.MadeAt)) // back to when its links worked
	checkReleasedAccounts(s, made)
	api := s.stranger().with("Authorization", "Bearer "+made.Token)
	checkReleasedProgram(s, api, made, read("program.json"))
	checkReleasedWork(s, made)

	api.postJSON("/api/v1/programs/1/events", `{"id": "since", "date": "2199-01-01", "type": "test", "on": "pump", "results": [{"state": "survived"}]}`).wantStatus(http.StatusCreated)
	s.settled(1)
}

func wantEqual[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s: got %.2000s\nwant %.2000s", what, fmt.Sprintf("%+v", got), fmt.Sprintf("%+v", want))
	}
}

func checkReleasedAccounts(s *site, made releaseRecord) {
	t, ctx := s.t, s.t.Context()
	for name, role := range map[string]access.Role{"administrator": access.Owner, "owner": access.Owner, "engineer": access.Engineer, "viewer": access.Viewer} {
		user := must(s.store.Authenticate(ctx, name, testPassword))(t)
		wantEqual(t, name+"'s role", must(s.store.Role(ctx, 1, user))(t), role)
		wantEqual(t, name+" administers", user.Admin, name == "administrator")
	}
	wantEqual(t, "the session's user", must(s.store.SessionUser(ctx, made.Session))(t).Name, "owner")
	wantEqual(t, "the dashboard link", must(s.store.OpenLink(ctx, store.DashboardLink, made.Dashboard))(t).Label, "Customer")
	wantEqual(t, "archived", must(s.store.Program(ctx, 2))(t).Archived, true)
}

func checkReleasedProgram(s *site, api *client, made releaseRecord, file []byte) {
	t := s.t
	var written bytes.Buffer
	succeed(t, programfile.Write(&written, must(programfile.Read(bytes.NewReader(file)))(t).Program))
	wantEqual(t, "the program file, read and written", written.String(), string(file))
	wantEqual(t, "the export", api.get("/api/v1/programs/1").body, string(file))

	var stored releasedSnapshots
	api.get("/api/v1/programs/1/snapshots").wantStatus(http.StatusOK).decode(&stored)
	wantEqual(t, "the snapshots", stored, made.Stored)
	revision := must(s.store.Current(t.Context(), 1))(t)
	wantEqual(t, "the number of snapshots", len(stored.Snapshots), len(revision.Steps))
	wantEqual(t, "who made it", revision.StampOf(0).UserName, "owner")
	for _, step := range must(s.store.Revision(t.Context(), 1, 1))(t).Steps { // some of them since replaced
		if pump := must(s.store.Snapshot(t.Context(), 1, step.Key))(t).Item("pump"); pump == nil || len(pump.Curve) == 0 {
			t.Errorf("step %d of the first revision has no curve for the pump", step.Number)
		}
	}
}

func checkReleasedWork(s *site, made releaseRecord) {
	t, ctx := s.t, s.t.Context()
	owner := s.stranger().with("Cookie", sessionCookie+"="+made.Session)
	for page, texts := range map[string][]string{
		"":                      {"Dosing unit (example)", "Reliability growth"},
		"/history":              {"First rig"},
		"/rounds/1/questions/1": {"hydraulics", "quality", "like the old valve"},
		"/methods":              {"Pump sign-off"},
		"/reports":              {"Design freeze"},
	} {
		owner.get("/programs/1" + page).wantStatus(http.StatusOK).wantText(texts...)
	}
	wantEqual(t, "the milestone's report", owner.get("/programs/1/reports/milestones/1").body, releaseReport)
	wantEqual(t, "the expert's draft", s.stranger().get(made.ExpertPath+"/1").value("worst"), "77")

	round, answers, err := s.store.RoundAnswers(ctx, 1, 1)
	succeed(t, err)
	wantEqual(t, "the round's state", round.State, store.RoundRecorded)
	wantEqual(t, "an answer", answers.Replies[0][0].Range, program.Range{Unit: "iptv", Low: 10, Likely: 30, High: 90})
	wantEqual(t, "the decision", answers.Decisions[0].Reconciled, &program.Range{Unit: "iptv", Low: 8, Likely: 25, High: 80})

	if saved := must(s.store.MethodResult(ctx, 1, 1))(t); !strings.Contains(saved.Answer, "21 units") {
		t.Errorf("the saved result is %+v", saved)
	}
	wantEqual(t, "the fleet", must(s.store.Fleet(ctx, 1))(t), releaseFleet)
	wantEqual(t, "the budget", must(s.store.PlanResources(ctx, 1))(t).Budget, releaseBudget)
	var plan []steering.Action
	for _, scenario := range must(s.store.Scenarios(ctx, 1))(t) {
		wantEqual(t, "the scenario", scenario.Name, "Summer rig")
		for _, planned := range scenario.Actions {
			plan = append(plan, planned.Action)
		}
	}
	wantEqual(t, "the plan", plan, releasePlan)
}
