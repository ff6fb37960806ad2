package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"credence/store"
)

func init() { commands = append(commands, newToken) }

func newToken() *cobra.Command {
	var database, label string
	cmd := &cobra.Command{
		Use:   "token NAME",
		Short: "Print a new API token for an account",
		Args:  cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			return withAccount(cmd.Context(), database, args[0], func(db *store.Store, user store.User) error {
				token, err := db.CreateToken(cmd.Context(), user.ID, label)
				if err == nil {
					fmt.Fprintln(cmd.OutOrStdout(), token)
				}
				return err
			})
		},
	}
	cmd.Flags().StringVar(&label, "label", "Command line", "what the token is for, as shown on the account's page")
	databaseFlag(cmd, &database)
	fromEnvironment(cmd, "db")
	return cmd
}
