package store

import (
	"bytes"
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

const testPassword = "correct horse battery"

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		succeed(t, err)
		return value
	}
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantCode(t testing.TB, err error, code Code) {
	t.Helper()
	if err == nil || CodeOf(err) != code {
		t.Errorf("got error %v (code %d), want code %d", err, CodeOf(err), code)
	}
}

func newStore(t testing.TB) *Store { return openStore(t, filepath.Join(t.TempDir(), "test.db")) }

func openStore(t testing.TB, path string) *Store {
	t.Helper()
	s := must(Open(t.Context(), path, time.Now))(t)
	t.Cleanup(func() { succeed(t, s.Close()) })
	return s
}

func newUser(t testing.TB, s *Store, name string) User {
	t.Helper()
	return must(s.CreateUser(t.Context(), name, testPassword, false))(t)
}

// SQLite ignores a misspelt pragma, so each is read back.
func TestPragmasTookEffect(t *testing.T) {
	s := newStore(t)
	for db, pragmas := range map[*sql.DB]map[string]string{
		s.writer: {"journal_mode": "wal", "synchronous": "2", "foreign_keys": "1", "busy_timeout": "10000", "query_only": "0"},
		s.reader: {"journal_mode": "wal", "busy_timeout": "10000", "query_only": "1"},
	} {
		for name, want := range pragmas {
			var got string
			succeed(t, db.QueryRow("PRAGMA "+name).Scan(&got))
			if got != want {
				t.Errorf("%s is %s, want %s", name, got, want)
			}
		}
	}
}

func TestOpenKeepsAnOddFileName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "50% of #1 é.db")
	s := openStore(t, path)
	newUser(t, s, "lead")
	succeed(t, s.Close())
	if must(os.Stat(path))(t).Size() == 0 {
		t.Fatal("the data went to another file")
	}
	must(openStore(t, path).UserNamed(t.Context(), "lead"))(t)
}

func TestOpenRefusesWhatItDoesNotKnowAndLeavesItAlone(t *testing.T) {
	for want, statement := range map[string]string{
		"newer version":           `INSERT INTO goose_db_version (version_id, is_applied) VALUES (99999, 1)`,
		"not a Credence database": `DROP TABLE goose_db_version`,
	} {
		path := filepath.Join(t.TempDir(), "test.db")
		s := openStore(t, path)
		must(s.writer.Exec(statement))(t)
		must(s.writer.Exec(`VACUUM INTO ?`, path+".copy"))(t) // not in WAL mode, which a careless open would switch on
		succeed(t, s.Close())
		for _, path := range []string{path, path + ".copy"} {
			before := must(os.ReadFile(path))(t)
			if _, err := Open(t.Context(), path, time.Now); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %q", err, want)
			}
			if !bytes.Equal(before, must(os.ReadFile(path))(t)) {
				t.Errorf("%s: the file was changed", want)
			}
		}
	}
}
