package main

import (
	"encoding/json"
	"io"
	"text/tabwriter"
)

func writeJSON[T any](w io.Writer, result T) error {
	return json.NewEncoder(w).Encode(result)
}

// newTable aligns tab-separated rows; the caller flushes it.
func newTable(w io.Writer) *tabwriter.Writer {
	return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
}
