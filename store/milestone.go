package store

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"time"

	"credence/domain/program"
)

// Milestone is a named snapshot. It and its report never change.
type Milestone struct {
	ID             int64
	Name           string
	Revision, Step int
	Key            string
	Date           program.Date
	CreatedBy      string
	CreatedAt      time.Time
	// Digest is the SHA-256 of the report, in hex.
	Digest string
}

const selectMilestones = `SELECT m.id, m.name, m.revision, m.step, m.key, m.date, u.name, m.created_at, m.digest
	FROM milestones m JOIN users u ON u.id = m.created_by WHERE m.program_id = ?`

func scanMilestone(row scanner) (m Milestone, err error) {
	err = row.Scan(&m.ID, &m.Name, &m.Revision, &m.Step, &m.Key, &m.Date, &m.CreatedBy, timeColumn{&m.CreatedAt}, &m.Digest)
	return m, err
}

// CreateMilestone names a step of a revision, and keeps its report. The name must be new to the program.
func (s *Store) CreateMilestone(ctx context.Context, revision *Revision, step program.Step, name string, userID int64, report []byte) error {
	name, err := cleanName("name", name)
	if err != nil {
		return err
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err = packer.Write(report)
	if err = errors.Join(err, packer.Close()); err != nil {
		return err
	}
	return s.write(ctx, func(tx *sql.Tx) error {
		err := execOne(ctx, tx, "milestone", `
			INSERT INTO milestones (program_id, name, revision, step, key, date, created_by, created_at, digest, report)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT DO NOTHING`,
			revision.ProgramID, name, revision.Stamp().Number, step.Number, step.Key, string(step.Last().Date),
			userID, timeText(s.now()), fmt.Sprintf("%x", sha256.Sum256(report)), packed.Bytes())
		if CodeOf(err) == NotFound {
			return &Error{Code: Conflict, Field: "name", Message: "This program already has a milestone of that name."}
		}
		return err
	})
}

// Milestones lists a program's milestones, the one with the latest snapshot first.
func (s *Store) Milestones(ctx context.Context, programID int64) ([]Milestone, error) {
	return queryAll(ctx, s.reader, scanMilestone, selectMilestones+` ORDER BY m.date DESC, m.step DESC, m.id DESC`, programID)
}

// MilestoneReport returns a milestone with the very bytes that it was created with.
func (s *Store) MilestoneReport(ctx context.Context, programID, id int64) (Milestone, []byte, error) {
	m, err := queryOne(ctx, s.reader, "milestone", scanMilestone, selectMilestones+` AND m.id = ?`, programID, id)
	if err != nil {
		return m, nil, err
	}
	packed, err := queryOne(ctx, s.reader, "milestone", scanValue[[]byte], `SELECT report FROM milestones WHERE id = ?`, id)
	if err != nil {
		return m, nil, err
	}
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return m, nil, err
	}
	report, err := io.ReadAll(unpacker)
	return m, report, err
}
