package web

func init() {
	expectAccess(forEngineers, "GET /programs/:program/record")
	for _, form := range []string{"test", "inspection", "capability", "fix", "redesign", "target", "change", "retract"} {
		expectAccess(forEngineers, "GET /programs/:program/record/"+form, "POST /programs/:program/record/"+form)
	}
	for _, page := range []string{"history", "history/compare", "history/reported", "history/events/:event", "events/:event"} {
		expectAccess(forViewers, "GET /programs/:program/"+page)
	}
}
