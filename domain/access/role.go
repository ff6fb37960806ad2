// Package access names what a caller may do in a program.
package access

// Role is a caller's standing in one program. Each role may do all that the ones before it may.
type Role int

const (
	None     Role = iota // may not know that the program exists
	Guest                // holds a read-only dashboard link
	Viewer               // reads every page
	Engineer             // records and plans
	Owner                // also manages the team and the settings
)

// MemberRoles are the roles that an account can be given, weakest first.
var MemberRoles = []Role{Viewer, Engineer, Owner}

func (r Role) String() string {
	return [...]string{"none", "guest", "viewer", "engineer", "owner"}[r]
}

// MemberRole returns the member role of that name, or None.
func MemberRole(name string) Role {
	for _, role := range MemberRoles {
		if role.String() == name {
			return role
		}
	}
	return None
}
