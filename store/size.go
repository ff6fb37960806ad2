package store

import (
	"fmt"

	"credence/store/programfile"
)

// maxProgramBytes bounds a program as it is exported. It lies under programfile.MaxBytes, so that
// every export can be imported again, with a form around it. It also bounds the work of a replay.
const maxProgramBytes = 60 << 20

// measure gives the size of a draft's program file, or refuses it as too large.
func (d *draft) measure(before *Revision) (size int, err error) {
	known := len(before.Program.Events)
	if d.newHeader || known == 0 || before.fileSize == 0 {
		size, err = programfile.Size(d.timeline.Program)
	} else {
		size, err = programfile.Growth(d.timeline.Program.Events[known:])
		size += before.fileSize
	}
	if err == nil && size > maxProgramBytes {
		err = &EventError{Index: -1, Message: fmt.Sprintf(
			"a program holds at most %d MB as a program file, and this one would have %.1f MB: group equal rows with a count, or go on in a copy",
			maxProgramBytes>>20, float64(size)/(1<<20))}
	}
	return size, err
}
