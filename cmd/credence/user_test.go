package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"credence/store"
)

func mustRun(t *testing.T, stdin string, args ...string) string {
	t.Helper()
	out, err := run(t, stdin, args...)
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

func TestAccountCommandsAndBackup(t *testing.T) {
	folder := t.TempDir()
	database, backup := filepath.Join(folder, "live.db"), filepath.Join(folder, "backup.db")
	t.Setenv("CREDENCE_DB", filepath.Join(folder, "overridden.db"))
	mustRun(t, "the first password", "user", "add", "lead", "--admin", "--db", database)
	t.Setenv("CREDENCE_DB", database)
	mustRun(t, " the second password \r\n", "user", "password", "lead")
	token, rest, _ := strings.Cut(mustRun(t, "", "token", "lead"), "\n")
	mustRun(t, "", "backup", backup)

	err := withStore(t.Context(), backup, func(db *store.Store) error {
		if user, err := db.TokenUser(t.Context(), token); err != nil || !user.Admin || rest != "" {
			t.Errorf("token %q then %q belongs to %+v: %v", token, rest, user, err)
		}
		_, err := db.Authenticate(t.Context(), "lead", " the second password ")
		return err
	})
	if err != nil {
		t.Error(err)
	}

	missing := filepath.Join(folder, "mistyped.db")
	for want, args := range map[string][]string{
		"already an account": {"user", "add", "LEAD"},
		"unknown command":    {"user", "remove", "lead"},
		"no such account":    {"token", "nobody"},
		"no database at":     {"token", "lead", "--db", missing},
		"with --db":          {"backup", backup + "2", "--db", missing},
		"already exists":     {"backup", database},
		"--log-format":       {"serve", "--log-format", "xml"},
	} {
		if _, err := run(t, "a long password\n", args...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", args, err, want)
		}
	}
	if files, _ := os.ReadDir(folder); len(files) != 2 {
		t.Errorf("stray files: %v", files)
	}
}

func TestVersionFlag(t *testing.T) {
	if out := mustRun(t, "", "--version"); !strings.HasPrefix(out, "credence version ") || !strings.Contains(out, "go1.") {
		t.Errorf("printed %q", out)
	}
}
