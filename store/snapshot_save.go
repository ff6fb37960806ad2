package store

import (
	"cmp"
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"

	"credence/domain/inference"
	"credence/store/internal/snapcodec"
)

type itemDigest [16]byte

// SaveSnapshot stores the snapshot of a step under the step's key. One that is already there stays.
func (s *Store) SaveSnapshot(ctx context.Context, programID int64, key string, snapshot *inference.Snapshot) error {
	encoded, digests := make([][]byte, len(snapshot.Items)), make([]itemDigest, len(snapshot.Items))
	for i := range snapshot.Items {
		encoded[i] = snapcodec.EncodeItem(&snapshot.Items[i])
		sum := sha256.Sum256(encoded[i])
		digests[i] = itemDigest(sum[:])
	}
	known, _ := s.cache.saved.Get(programID)
	ids, saved := make([]int64, len(digests)), make(map[itemDigest]int64, len(digests))
	err := s.write(ctx, func(tx *sql.Tx) error {
		find, err := tx.PrepareContext(ctx, `SELECT id FROM snapshot_items WHERE program_id = ? AND path = ? AND digest = ?`)
		if err != nil {
			return err
		}
		insert, err := tx.PrepareContext(ctx, `INSERT INTO snapshot_items (program_id, path, digest, data) VALUES (?, ?, ?, ?) ON CONFLICT DO NOTHING`)
		if err != nil {
			return err
		}
		for i, digest := range digests {
			if ids[i] = known[digest]; ids[i] == 0 {
				path := string(snapshot.Items[i].Path)
				ids[i], err = insertedID(insert.Exec(programID, path, digest[:], encoded[i]))
				if errors.Is(err, sql.ErrNoRows) {
					err = find.QueryRow(programID, path, digest[:]).Scan(&ids[i])
				}
				if err != nil {
					return err
				}
			}
			saved[digest] = ids[i]
		}
		err = execOne(ctx, tx, "new snapshot", `INSERT INTO snapshots (program_id, key, head, items, computed_at) VALUES (?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			programID, key, snapcodec.EncodeHead(snapshot), snapcodec.RunsOf(ids).Encode(), timeText(s.now()))
		switch {
		case CodeOf(err) == NotFound:
			return nil
		case err != nil:
			return err
		}
		return s.announceSaved(ctx, tx, programID, key)
	})
	if err == nil {
		s.cache.saved.Add(programID, saved)
	}
	return err
}

// insertedID does the job of RETURNING at less cost. It gives sql.ErrNoRows if nothing was inserted.
func insertedID(result sql.Result, err error) (int64, error) {
	if err != nil {
		return 0, err
	}
	if rows, err := result.RowsAffected(); err != nil || rows == 0 {
		return 0, cmp.Or(err, sql.ErrNoRows)
	}
	return result.LastInsertId()
}

// ProgramsBehind lists the programs that have a current step without a snapshot.
func (s *Store) ProgramsBehind(ctx context.Context) ([]int64, error) {
	return queryAll(ctx, s.reader, scanValue[int64], `
		SELECT DISTINCT program_id FROM steps LEFT JOIN snapshots USING (program_id, key)
		WHERE until IS NULL AND head IS NULL ORDER BY program_id`)
}

// SnapshotKeys returns the keys under which a program has snapshots, replaced ones included.
func (s *Store) SnapshotKeys(ctx context.Context, programID int64) (map[string]bool, error) {
	keys, err := queryAll(ctx, s.reader, scanValue[string], `SELECT key FROM snapshots WHERE program_id = ?`, programID)
	stored := make(map[string]bool, len(keys))
	for _, key := range keys {
		stored[key] = true
	}
	return stored, err
}
