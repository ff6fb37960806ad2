package store

import (
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"credence/domain/access"
	"credence/store/programfile"
)

// The hash is an argon2id test vector of the reference implementation, whose settings are not ours.
func TestPasswordHashInTheStandardFormatIsRead(t *testing.T) {
	const hash = "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4"
	if !passwordMatches("password", hash) || passwordMatches("Password", hash) || passwordMatches("", "") {
		t.Error("the wrong password matched, or the right one did not")
	}
}

func TestAccountNames(t *testing.T) {
	s := newStore(t)
	newUser(t, s, "Jos\u00e9")
	for name, code := range map[string]Code{" JOSE\u0301 ": Conflict, "  ": Invalid, "two\nlines": Invalid, "\xff": Invalid, strings.Repeat("x", 101): Invalid} {
		_, err := s.CreateUser(t.Context(), name, testPassword, false)
		wantCode(t, err, code)
	}
}

// succeeding runs n attempts at once, and counts those that succeed.
func succeeding(n int, attempt func(i int) error) int32 {
	var count atomic.Int32
	var all sync.WaitGroup
	for i := range n {
		all.Go(func() {
			if attempt(i) == nil {
				count.Add(1)
			}
		})
	}
	all.Wait()
	return count.Load()
}

func TestInvitationRacedForMakesOneAccount(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	secret := must(s.CreateLink(ctx, Link{Kind: InvitationLink, Label: "Colleague", ExpiresAt: time.Now().Add(time.Hour)}))(t)
	link := must(s.OpenLink(ctx, InvitationLink, secret))(t)
	joined := succeeding(4, func(i int) error {
		_, err := s.JoinAsNewUser(ctx, link, fmt.Sprint("user", i), testPassword)
		return err
	})
	if users := must(s.Users(ctx))(t); joined != 1 || len(users) != 1 {
		t.Errorf("%d joined; accounts: %v", joined, users)
	}
}

func TestOwnersAndAdministratorsCannotAllLeaveAtOnce(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	users := []User{newUser(t, s, "first"), newUser(t, s, "second")}
	program := newProgram(t, s, users[0], pumpFile).ProgramID
	for _, user := range users {
		succeed(t, s.SetRole(ctx, program, user.ID, access.Owner))
		succeed(t, s.SetAdmin(ctx, user.ID, true))
	}
	if left := succeeding(2, func(i int) error { return s.SetRole(ctx, program, users[i].ID, access.None) }); left != 1 {
		t.Errorf("%d owners left", left)
	}
	if left := succeeding(2, func(i int) error { return s.SetDisabled(ctx, users[i].ID, true) }); left != 1 {
		t.Errorf("%d administrators were disabled", left)
	}
}

func TestFullDatabaseRefusesClearlyAndRecovers(t *testing.T) {
	s, ctx := newStore(t), t.Context()
	owner := newUser(t, s, "lead")
	noted := `"note": "` + strings.Repeat("x", 10_000) + `", "expert"`
	long := must(programfile.Read(strings.NewReader(strings.ReplaceAll(pumpFile, `"expert"`, noted))))(t)
	must(s.writer.Exec(`PRAGMA max_page_count = 1`))(t) // held at the present size
	_, err := s.CreateProgram(ctx, long, owner.ID)
	wantCode(t, err, Full)
	must(s.writer.Exec(`PRAGMA max_page_count = 100000`))(t)
	must(s.CreateProgram(ctx, long, owner.ID))(t)
	if programs := must(s.Programs(ctx, owner))(t); len(programs) != 1 {
		t.Errorf("%d programs", len(programs))
	}
}
