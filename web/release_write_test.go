package web

import (
	"database/sql"
	"encoding/json"
	"flag"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"credence/domain/access"
	"credence/domain/program"
	"credence/domain/steering"
	"credence/migrations"
	"credence/store"
)

var newRelease = flag.String("release", "", "have TestWriteRelease write testdata/releases/`NAME`")

// TestWriteRelease makes a release's fixture and checks it. Without -release it keeps nothing, and
// only shows that the next fixture can be made.
func TestWriteRelease(t *testing.T) {
	s := newSite(t)
	made := fillForRelease(s)
	made.Migrations = map[string]string{}
	for _, name := range must(fs.Glob(migrations.Files, "*.sql"))(t) {
		made.Migrations[name] = migrationChecksum(t, name)
	}
	folder := t.TempDir()
	succeed(t, store.Backup(t.Context(), s.database, filepath.Join(folder, "credence.db")))
	succeed(t, os.WriteFile(filepath.Join(folder, "program.json"), must(programFile(s.settled(1).Revision))(t), 0o644))
	succeed(t, os.WriteFile(filepath.Join(folder, "release.json"), append(must(json.MarshalIndent(made, "", " "))(t), '\n'), 0o644))

	wantRowsInEveryTable(t, filepath.Join(folder, "credence.db"))
	for _, kind := range program.EventTypes() {
		if !slices.ContainsFunc(s.events(1), func(e program.Event) bool { return e.Type == kind }) {
			t.Errorf("testdata/every-event.json has no %s", kind)
		}
	}
	if checkRelease(t, folder); *newRelease != "" && !t.Failed() {
		kept := filepath.Join(releasesFolder, filepath.Base(*newRelease))
		succeed(t, os.MkdirAll(kept, 0o755))
		for _, file := range must(os.ReadDir(folder))(t) {
			succeed(t, os.WriteFile(filepath.Join(kept, file.Name()), must(os.ReadFile(filepath.Join(folder, file.Name())))(t), 0o644))
		}
	}
}

func wantRowsInEveryTable(t *testing.T, database string) {
	db := must(sql.Open("sqlite", database))(t)
	defer db.Close()
	tables := must(db.Query(`SELECT name FROM sqlite_schema WHERE type = 'table'`))(t)
	defer tables.Close()
	for tables.Next() {
		var name string
		var filled bool
		succeed(t, tables.Scan(&name))
		if succeed(t, db.QueryRow(`SELECT count(*) > 0 FROM "`+name+`"`).Scan(&filled)); !filled {
			t.Errorf("the table %s is empty: fill it in fillForRelease, and read it back in checkRelease", name)
		}
	}
	succeed(t, tables.Err())
}

func fillForRelease(s *site) releaseRecord {
	t, ctx := s.t, s.t.Context()
	s.admin("administrator")
	owner := s.user("owner")
	id := s.program(owner, everyEvent(t))
	s.member("engineer", id, access.Engineer)
	s.member("viewer", id, access.Viewer)
	succeed(t, s.store.SetArchived(ctx, s.emptyProgram("Shelved (example)", owner), true))

	// A back-dated test leaves replaced snapshots behind, and a milestone on one of them.
	before := s.settled(id)
	succeed(t, s.store.CreateMilestone(ctx, before.Revision, before.Steps[len(before.Steps)-1], "Design freeze", owner.ID, []byte(releaseReport)))
	s.record(id, `{"date": "2025-06-20", "type": "test", "on": "system", "results": [{"state": "survived", "age": 12, "count": 20}]}`)

	recorded := s.openRound(owner, id, []string{"hydraulics", "quality"}, "on", "valve")
	recorded.answer(0, 1, "90", "10", "30", "reasoning", "like the old valve").wantStatus(http.StatusSeeOther)
	recorded.answer(1, 1, "60", "5", "20").wantStatus(http.StatusSeeOther)
	recorded.lead.post(recorded.path + "/close").wantStatus(http.StatusSeeOther)
	recorded.lead.post(recorded.path+"/questions/1", "method", "reconciled", "unit", "iptv", "worst", "80", "best", "8", "likely", "25").wantStatus(http.StatusSeeOther)
	recorded.lead.post(recorded.path + "/record").wantStatus(http.StatusSeeOther)
	open := s.openRound(owner, id, []string{"supplier"}, "on", "pump", "title", "Pump only")
	open.answer(0, 1, "77", "7", "17", "action", "draft").wantStatus(http.StatusSeeOther)

	s.as(owner).post("/programs/1/methods/success-run/save", "inputs", "reliability=0.9&confidence=0.9", "title", "Pump sign-off").wantStatus(http.StatusSeeOther)
	succeed(t, s.store.SaveFleet(ctx, id, releaseFleet))
	must(s.store.CreateScenario(ctx, id, "Summer rig", store.PlannedAction{Action: releasePlan[0]}, store.PlannedAction{Action: releasePlan[1]}))(t)
	succeed(t, s.store.ChangePlanResources(ctx, id, func(r *steering.Resources) { r.Budget = releaseBudget }))

	s.settled(id)
	made := releaseRecord{
		MadeAt:     s.store.Now().UTC(),
		Token:      must(s.store.CreateToken(ctx, owner.ID, "Test rig"))(t),
		Session:    must(s.store.CreateSession(ctx, owner.ID))(t),
		ExpertPath: open.links[0][len(s.url):],
		Dashboard: must(s.store.CreateLink(ctx, store.Link{
			Kind: store.DashboardLink, Label: "Customer", ProgramID: id, CreatedBy: owner.ID, ExpiresAt: s.store.Now().Add(24 * time.Hour),
		}))(t),
	}
	s.api(owner).get("/api/v1/programs/1/snapshots").decode(&made.Stored)
	return made
}
