package programfile

import (
	"bytes"

	"github.com/go-json-experiment/json/jsontext"

	"credence/domain/program"
)

// maxEntries bounds the entries of all of a file's lists together. An entry of three bytes would
// otherwise take hundreds once decoded.
const maxEntries = 2_000_000

// Size is the number of bytes that Write gives.
func Size(p program.Program) (int, error) {
	var counted byteCounter
	err := Write(&counted, p)
	return int(counted), err
}

// Growth is the number of bytes that events with ids add to a file that already has one.
func Growth(events []program.Event) (int, error) {
	stub := program.Program{Events: []program.Event{{ID: "stub"}}}
	before, err := Size(stub)
	if err != nil {
		return 0, err
	}
	after, err := Size(stub.With(events...))
	return after - before, err
}

type byteCounter int

func (c *byteCounter) Write(p []byte) (int, error) {
	*c += byteCounter(len(p))
	return len(p), nil
}

// checkEntries refuses a large file with too many entries before any is decoded. It leaves bad
// syntax to the decoder, which stops at the same place.
func checkEntries(data []byte) error {
	const small, mostFields = 1 << 20, 100
	if len(data) <= small {
		return nil
	}
	scanner := jsontext.NewDecoder(bytes.NewBuffer(data), jsontext.AllowDuplicateNames(true))
	for entries := 0; entries <= maxEntries; {
		depth := scanner.StackDepth()
		inside, tokens := scanner.StackIndex(depth)
		token, err := scanner.ReadToken()
		if err != nil {
			return nil
		}
		if token.Kind() == ']' || token.Kind() == '}' || inside != '[' && tokens <= 2*mostFields {
			continue
		}
		entries++
		if depth == 2 && tokens == program.MaxEvents && scanner.StackPointer().Parent() == "/events" {
			return fileFault("events: a program holds at most %d events", program.MaxEvents)
		}
	}
	return fileFault("the file's lists hold more than %d entries in all", maxEntries)
}
