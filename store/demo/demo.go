// Package demo holds the example programs. The e-bike and all its data are made
// up; subsystem D follows Kerscher, Booker, Bement and Meyer (2000).
package demo

import (
	"bytes"
	_ "embed"

	"credence/domain/program"
	"credence/store/programfile"
)

var (
	//go:embed subsystem-d.json
	subsystemD []byte
	//go:embed cargo-bike.json
	cargoBike []byte
)

// Programs reads the examples.
func Programs() ([]*program.Timeline, error) {
	var timelines []*program.Timeline
	for _, file := range [][]byte{subsystemD, cargoBike} {
		timeline, err := programfile.Read(bytes.NewReader(file))
		if err != nil {
			return nil, err
		}
		timelines = append(timelines, timeline)
	}
	return timelines, nil
}
