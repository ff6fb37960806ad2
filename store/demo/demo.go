// Package demo holds the example programs. The e-bike and all its data are made
// up; subsystem D follows Kerscher, Booker, Bement and Meyer (2000).
package demo

import (
	"bytes"
	"context"
	_ "embed"

	"credence/store"
	"credence/store/programfile"
)

var (
	//go:embed subsystem-d.json
	subsystemD []byte
	//go:embed cargo-bike.json
	cargoBike []byte
)

// Add stores the examples that the database does not have yet.
func Add(ctx context.Context, db *store.Store) error {
	if _, err := add(ctx, db, subsystemD); err != nil {
		return err
	}
	id, err := add(ctx, db, cargoBike)
	if err != nil || id == 0 {
		return err
	}
	return planCargoBike(ctx, db, id)
}

func add(ctx context.Context, db *store.Store, file []byte) (int64, error) {
	timeline, err := programfile.Read(bytes.NewReader(file))
	if err != nil {
		return 0, err
	}
	return db.AddExample(ctx, timeline)
}
