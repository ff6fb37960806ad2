package record_test

import (
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"credence/domain/program"
	"credence/domain/program/programtest"
	"credence/store"
	. "credence/web/internal/webtest"
)

// largeSite serves the 200-component program as program 1, with all its snapshots stored.
func largeSite(b *testing.B) (*Site, store.User) {
	s := NewSite(b)
	owner := s.User("owner")
	s.Settled(Must(s.Store.CreateProgram(b.Context(), Must(program.Replay(programtest.Large(200)))(b), owner.ID))(b).ProgramID)
	return s, owner
}

// BenchmarkOneMoreTest times a test from the start of its POST until its snapshot is on disk.
// Every run adds to the program, so give it a count: -benchtime 15x.
func BenchmarkOneMoreTest(b *testing.B) {
	for _, level := range []struct {
		name string
		test func(n int) program.Event
	}{
		{"component", componentTest},
		{"system", func(n int) program.Event { return programtest.PassFail("system", 12, 120, 6+n%5) }},
	} {
		b.Run(level.name, func(b *testing.B) {
			tests := newRecorder(b)
			for b.Loop() {
				tests.record(level.test(len(tests.stored)))
			}
			tests.report()
		})
	}
}

func componentTest(n int) program.Event {
	return programtest.PassFail(program.BlockID(fmt.Sprint("c", 13*n%200)), 12, 60, 0)
}

// recorder posts tests to the large program, and keeps their times.
type recorder struct {
	b                    *testing.B
	site                 *Site
	api                  *Client
	acknowledged, stored []time.Duration
}

func newRecorder(b *testing.B) *recorder {
	s, owner := largeSite(b)
	return &recorder{b: b, site: s, api: s.API(owner)}
}

func (r *recorder) record(event program.Event) {
	b, s := r.b, r.site
	event.Date = "2026-01-05"
	start := time.Now()
	r.api.PostJSON("/api/v1/programs/1/events", string(Must(json.Marshal(event))(b))).WantStatus(http.StatusCreated)
	r.acknowledged = append(r.acknowledged, time.Since(start))
	steps := Must(s.Store.Current(b.Context(), 1))(b).Steps
	s.Server.Worker.Await(b.Context(), 1, steps[len(steps)-1].Key)
	r.stored = append(r.stored, time.Since(start))
	Must(s.Store.Snapshot(b.Context(), 1, steps[len(steps)-1].Key))(b)
}

func (r *recorder) report() {
	r.b.ReportMetric(medianMilliseconds(r.acknowledged), "ack-p50-ms")
	r.b.ReportMetric(medianMilliseconds(r.stored), "stored-p50-ms")
}

func medianMilliseconds(times []time.Duration) float64 {
	slices.Sort(times)
	return times[len(times)/2].Seconds() * 1000
}

// BenchmarkWholeHistory stores all 246 snapshots, and reports the size of the database while it is
// served (with its write-ahead log) and as a backup. Run it with -benchtime 1x.
func BenchmarkWholeHistory(b *testing.B) {
	megabytes := func(pattern string) (total float64) {
		for _, path := range Must(filepath.Glob(pattern))(b) {
			total += float64(Must(os.Stat(path))(b).Size()) / 1e6
		}
		return total
	}
	for b.Loop() {
		s, _ := largeSite(b)
		backup := filepath.Join(b.TempDir(), "backup.db")
		Succeed(b, store.Backup(b.Context(), s.Database, backup))
		b.ReportMetric(megabytes(s.Database+"*"), "served-MB")
		b.ReportMetric(megabytes(backup), "backup-MB")
	}
}
