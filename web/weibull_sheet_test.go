package web

import (
	"net/http"
	"testing"

	"credence/views"
)

func init() {
	expectAccess(forAccounts, "GET /weibull", "POST /weibull")
	expectAccess(forViewers, "GET /programs/:program/weibull")
}

func TestWeibullOfPastedCells(t *testing.T) {
	s := newSite(t)
	c := s.as(s.user("engineer"))
	paste := func(cells string) string {
		return c.post("/weibull", "cells", cells).wantStatus(http.StatusSeeOther).header.Get("Location")
	}
	five := paste("hours\n1750\n3100\n5225\n7790\n10600")
	c.get(five+"&method=rry").wantText("10% fail by 1,385 hours", "The slope is 1.44", "5 failures among 5 units")
	c.get(five + "&slope=6").wantText("The data contradict the assumed slope of 6")
	c.get(five + "&slope=2").wantText("do not contradict")
	c.get(five + "&method=weibayes").wantText("Enter a slope")

	// Five survivors to 100 hours show R(100) ≥ 0.1^(1/5) at 90%, whatever the slope.
	none := paste("hours,state,count\n100,S,5")
	c.get(none).wantText("No finite Weibull fit exists")
	c.get(none+"&method=weibayes&slope=2&age=100").wantText("B10 life is at least 47.8 hours", "at least 0.631")

	coded := paste("time,censor\n10,0\n20,1\n30,0\n45,0")
	c.get(coded).wantText("Which marks a failure?").wantNoText("10% fail by")
	c.get(coded + "&answer.flag.=0").wantText("3 failures among 4 units")
	c.get(paste("hours\n10\nten")).wantText(`3 A (hours) "ten" is not a number`)
	c.get(paste("age\n1e-3\n1e21")).wantText("2 failures among 2 units").wantNoText("NaN", "Inf")
}

// wearingSeals has seal lives close together, against an assumed slope of 1.
const wearingSeals = `{"id": "rig", "date": "2025-03-01", "type": "test", "on": "system", "results": [
	{"state": "failed_at", "age": 20, "cause": "pump/seal"}, {"state": "failed_at", "age": 22, "cause": "pump/seal"},
	{"state": "failed_at", "age": 23, "cause": "pump/seal"}, {"state": "failed_at", "age": 25, "cause": "pump"},
	{"state": "failed_at", "age": 14, "cause": "valve/stuck"}, {"state": "survived", "age": 26, "count": 3}]}`

func TestWeibullOfRecordedTests(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	id, c := s.program(owner, fuelModule), s.as(owner)
	path := views.ProgramPath(id, "/weibull")
	c.get(path).wantText("No life data here yet")

	s.record(id, wearingSeals)
	c.get(path).wantText("5 failures among 8 units", "contradict the slope assumed for Pump / Seal leak").wantNoText("assumed for Valve")
	c.get(path + "?on=pump").wantText("4 failures among 8 units")
	c.get(path + "?on=pump&method=weibayes&unit=miles").wantText("10% fail by 4,794 miles") // 182,000 miles over 4 failures, times −ln 0.9
	c.get(path + "?on=nothing").wantText("not in the diagram")

	s.record(id, `{"date": "2025-04-01", "type": "fix", "on": "pump/seal", "factor": 0.2}`,
		`{"date": "2025-05-01", "type": "test", "on": "pump", "results": [{"state": "survived", "age": 30, "count": 6}]}`)
	c.get(path+"?on=pump").wantText("nothing failed", "Left out: another design")
	c.get(path + "?on=pump&test=rig").wantText("4 failures among 8 units")
}

func TestWeibullOpensOnDataThatHaveAFit(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	s.record(s.program(owner, fuelModule),
		`{"date": "2025-02-01", "type": "test", "on": "pump", "results": [{"state": "failed_at", "age": 3}, {"state": "failed_at", "age": 8}]}`,
		`{"date": "2025-03-01", "type": "test", "on": "system", "results": [{"state": "repaired", "age": 12, "count": 500, "failures": 9}]}`)
	s.as(owner).get("/programs/1/weibull").wantText("2 failures among 2 units")
}
