// Package bad words the faults in settings on which commands exit with status 2.
package bad

import (
	"fmt"

	"github.com/netpp/netpp/events"
)

// Input returns an *events.InputError that blames no file.
func Input(format string, args ...any) error {
	return &events.InputError{Cause: fmt.Sprintf(format, args...)}
}
