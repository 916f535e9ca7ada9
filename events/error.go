package events

import "fmt"

// InputError is a fault in what the user gave: a file, a study or a setting.
// Commands exit with status 2 on it.
type InputError struct {
	File  string // empty if no file is at fault
	Line  int    // from 1; 0 if no single line is at fault
	Cause string
}

// Error formats the fault as "file:line: cause".
func (e *InputError) Error() string {
	switch {
	case e.File == "":
		return e.Cause
	case e.Line == 0:
		return e.File + ": " + e.Cause
	}
	return fmt.Sprintf("%s:%d: %s", e.File, e.Line, e.Cause)
}
