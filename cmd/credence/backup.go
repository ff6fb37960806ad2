package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"credence/store"
)

func init() { commands = append(commands, newBackup) }

func newBackup() *cobra.Command {
	var database string
	cmd := &cobra.Command{
		Use:   "backup FILE",
		Short: "Copy the database to a new file; safe while the server runs",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := requireDatabase(database); err != nil {
				return err
			}
			if err := store.Backup(cmd.Context(), database, args[0]); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "Backed up %s to %s.\n", database, args[0])
			return nil
		},
	}
	databaseFlag(cmd, &database)
	fromEnvironment(cmd, "db")
	return cmd
}
