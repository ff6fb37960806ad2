package web

func init() {
	expectAccess(forAccounts, "GET /programs/new", "POST /programs/new", "GET /programs/import", "POST /programs/import")
	expectAccess(forGuests, "GET /programs/:program", "GET /programs/:program/diagram", "GET /programs/:program/snapshots/:step",
		"GET /programs/:program/blocks/:block", "GET /programs/:program/blocks/:block/:mode")
	expectAccess(forViewers, "GET /programs/:program/file", "GET /programs/:program/copy", "POST /programs/:program/copy")
	expectAccess(forOwners, "GET /programs/:program/settings", "POST /programs/:program/settings")
	expectAccess(forEngineers, "POST /programs/:program/record/estimate/reading")
	for _, form := range []string{"record/estimate", "record/pass-fail", "diagram/add-block", "diagram/edit-block", "diagram/add-mode", "diagram/edit-mode", "diagram/remove"} {
		expectAccess(forEngineers, "GET /programs/:program/"+form, "POST /programs/:program/"+form)
	}
}
