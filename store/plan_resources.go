package store

import (
	"context"
	"database/sql"
	"encoding/json"

	"credence/domain/steering"
)

const selectPlanResources = `SELECT content FROM plan_resources WHERE program_id = ?`

func decodeResources(content string, err error) (r steering.Resources, _ error) {
	if CodeOf(err) == NotFound {
		return steering.DefaultResources(), nil
	}
	if err != nil {
		return r, err
	}
	err = json.Unmarshal([]byte(content), &r)
	return r, err
}

// PlanResources returns what a program's tests cost, or the defaults if nobody has said.
func (s *Store) PlanResources(ctx context.Context, programID int64) (steering.Resources, error) {
	return decodeResources(queryOne(ctx, s.reader, "costs", scanValue[string], selectPlanResources, programID))
}

// ChangePlanResources edits a program's resources in one transaction.
func (s *Store) ChangePlanResources(ctx context.Context, programID int64, edit func(*steering.Resources)) error {
	return s.write(ctx, func(tx *sql.Tx) error {
		resources, err := decodeResources(queryOne(ctx, tx, "costs", scanValue[string], selectPlanResources, programID))
		if err != nil {
			return err
		}
		edit(&resources)
		content, err := json.Marshal(resources)
		if err != nil {
			return err
		}
		_, err = tx.ExecContext(ctx, `INSERT INTO plan_resources (program_id, content) VALUES (?, ?)
			ON CONFLICT (program_id) DO UPDATE SET content = excluded.content`, programID, string(content))
		return err
	})
}
