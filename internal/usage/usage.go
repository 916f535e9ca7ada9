// Package usage makes the errors that blame the caller's flags or settings.
// Commands exit with status 2 on them.
package usage

import (
	"fmt"
	"math"

	"github.com/netpp/netpp/events"
)

// Errorf returns an *events.InputError that names no file.
func Errorf(format string, args ...any) error {
	return &events.InputError{Cause: fmt.Sprintf(format, args...)}
}

// Count spells a count that is over a limit: rounded up, and in full while a
// float64 holds every digit, so that it never reads as the limit itself.
func Count(x float64) string {
	if x < 1<<53 {
		return fmt.Sprintf("%.0f", math.Ceil(x))
	}
	return fmt.Sprintf("%.3g", x)
}
