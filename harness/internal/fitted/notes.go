package fitted

import (
	"fmt"

	"github.com/netpp/netpp/internal/caution"
)

// Notes collects what was read and what to beware of, and passes each note on as it comes.
type Notes struct {
	Tell func(string) // may be nil
	all  []string
}

// Add takes notes as they are.
func (n *Notes) Add(texts ...string) {
	for _, text := range texts {
		if n.all = append(n.all, text); n.Tell != nil {
			n.Tell(text)
		}
	}
}

// Addf takes a note with a format.
func (n *Notes) Addf(format string, args ...any) { n.Add(fmt.Sprintf(format, args...)) }

// Close adds the cautions as the last notes, and gives both to a fit.
func (n *Notes) Close(f *Fit, cautions []caution.Caution) {
	for _, c := range cautions {
		n.Add(c.String())
	}
	f.Notes, f.Cautions = append(f.Notes, n.all...), cautions
}
