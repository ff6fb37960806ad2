package web

import (
	"net/http"
	"testing"
)

func init() { expectAccess(forAccounts, "GET /") }

func TestHomeListsOnlyWhatTheReaderMaySee(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	s.emptyProgram("Pump", owner)
	s.emptyProgram("Valve", s.user("other"))
	s.as(owner).get("/").wantStatus(http.StatusOK).wantText("Pump").wantNoText("Valve")
	s.as(s.admin("administrator")).get("/").wantText("Pump", "Valve")
}
