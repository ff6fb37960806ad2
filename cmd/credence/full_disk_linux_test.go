package main

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sys/unix"
)

func TestAFileSizeLimitRefusesWritesUntilItIsLifted(t *testing.T) {
	server := startPair(t, t.TempDir())
	server.wantWhole(0)
	var before unix.Rlimit
	server.check(unix.Prlimit(server.process.Process.Pid, unix.RLIMIT_FSIZE, nil, &before))
	log, err := os.Stat(server.database + "-wal")
	server.check(err)
	server.check(unix.Prlimit(server.process.Process.Pid, unix.RLIMIT_FSIZE, &unix.Rlimit{Cur: uint64(log.Size()) + spareBytes, Max: before.Max}, nil))

	acknowledged := writeUntilFull(server)
	server.check(unix.Prlimit(server.process.Process.Pid, unix.RLIMIT_FSIZE, &before, nil))
	wantRecovery(server, acknowledged)
}

func TestAFullDiskRefusesWritesUntilThereIsRoom(t *testing.T) {
	disk := t.TempDir()
	if err := unix.Mount("tmpfs", disk, "tmpfs", 0, "size=4m"); err != nil {
		t.Skipf("a small file system cannot be mounted here (it takes root): %v", err)
	}
	t.Cleanup(func() {
		if err := unix.Unmount(disk, unix.MNT_DETACH); err != nil {
			t.Error(err)
		}
	})
	server := startPair(t, disk)
	server.wantWhole(0)
	var space unix.Statfs_t
	server.check(unix.Statfs(disk, &space))
	filler := filepath.Join(disk, "filler")
	server.check(os.WriteFile(filler, make([]byte, space.Bavail*uint64(space.Bsize)-spareBytes), 0o600))

	acknowledged := writeUntilFull(server)
	backup := filepath.Join(disk, "backup.db")
	_, err := run(t, "", "backup", backup, "--db", server.database)
	if left, _ := filepath.Glob(backup + "*"); err == nil || len(left) > 0 {
		t.Errorf("a backup onto the full disk gave %v, and left %v", err, left)
	}
	server.check(os.Remove(filler))
	wantRecovery(server, acknowledged)
}

// spareBytes is room for a few events, and runs out in the middle of a transaction.
const spareBytes = 90_000

func writeUntilFull(server *child) (acknowledged int) {
	server.t.Helper()
	for ; acknowledged < 100; acknowledged++ {
		status, reply, err := server.try("POST", "/1/events", pairTest(acknowledged))
		if server.check(err); status == http.StatusCreated {
			continue
		}
		if status != http.StatusInsufficientStorage || !strings.Contains(reply, "disk is full") {
			server.t.Fatalf("the refusal was %d %s", status, reply)
		}
		server.call("POST", "", pairFile, http.StatusInsufficientStorage)
		server.snapshots(1, "")
		if events := len(server.timeline().Program.Events); events != 2+acknowledged {
			server.t.Fatalf("the log has %d events after %d were acknowledged", events, acknowledged)
		}
		return acknowledged
	}
	server.t.Fatal("the disk never filled")
	return 0
}

// wantRecovery checks the same process first, and then what it left on disk.
func wantRecovery(server *child, acknowledged int) {
	server.t.Helper()
	server.call("POST", "/1/events", pairTest(acknowledged), http.StatusCreated)
	server.wantWhole(acknowledged + 1)
	server = server.restarted()
	server.call("GET", "/2", "", http.StatusNotFound)
	server.wantWhole(acknowledged + 1)
}
