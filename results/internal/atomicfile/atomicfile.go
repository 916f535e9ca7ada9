// Package atomicfile forwards to the module's internal/atomicfile.
package atomicfile

import "github.com/netpp/netpp/internal/atomicfile"

// File is [atomicfile.File].
type File = atomicfile.File

// These are the functions of the same names.
var (
	Create     = atomicfile.Create
	Commit     = atomicfile.Commit
	Write      = atomicfile.Write
	WriteBytes = atomicfile.WriteBytes
	Failure    = atomicfile.Failure
)
