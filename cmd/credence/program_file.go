package main

import (
	"fmt"
	"os"

	"credence/domain/program"
	"credence/store/programfile"
)

// readProgram reads and checks the program file that a command was given.
func readProgram(path string) (*program.Timeline, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	timeline, err := programfile.Read(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return timeline, nil
}
