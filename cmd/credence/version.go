package main

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version is what the Go toolchain stamped on the build: a release's tag, or else its commit.
func version() string {
	name := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		name = info.Main.Version
	}
	return fmt.Sprintf("%s (%s, %s/%s)", name, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
