// Package usage makes the errors that blame the caller's flags or settings.
// Commands exit with status 2 on them.
package usage

import (
	"fmt"

	"github.com/netpp/netpp/events"
)

// Errorf returns an *events.InputError that names no file.
func Errorf(format string, args ...any) error {
	return &events.InputError{Cause: fmt.Sprintf(format, args...)}
}
