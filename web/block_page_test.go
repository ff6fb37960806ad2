package web

import (
	"net/http"
	"slices"
	"strings"
	"testing"
)

func TestPagesLeadToWhatBelongsWithThem(t *testing.T) {
	s := newSite(t)
	owner := s.user("owner")
	s.program(owner, fuelModule)
	c := s.as(owner)
	for page, wanted := range map[string][]string{
		"/blocks/valve":                    {"/weibull?on=valve", "/plan/whatif?on=valve", "/import?on=valve", "/history?block=valve"},
		"/blocks/valve/burr":               {"/record/fix?on=valve%2Fburr", "/plan/whatif?on=valve%2Fburr&ask=fix", "/import?on=valve"},
		"/record/estimate?on=valve%2Fburr": {"/rounds/apportion?on=valve", "/rounds/slope?on=valve%2Fburr", "/rounds/carry-over?on=valve%2Fburr"},
		"/history":                         {"/export"},
	} {
		var links []string
		for node := range c.get("/programs/1" + page).document().Descendants() {
			links = append(links, strings.TrimPrefix(attributeOf(node, "href"), "/programs/1"))
		}
		for _, link := range wanted {
			if !slices.Contains(links, link) {
				t.Errorf("%s has no link to %s", page, link)
			}
			c.get("/programs/1" + link).wantStatus(http.StatusOK)
		}
	}
}
