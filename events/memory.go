package events

import "github.com/netpp/netpp/internal/resources"

// memoryLimit is a variable so that tests can lower it.
var memoryLimit = resources.Memory

// The bytes that reading is charged for each thing. Those of nodes, pairs and
// ambiguous times allow for the growth of their tables and for the final sort.
const (
	eventBytes     = 13  // its pair, its time and its line
	lowBytes       = 8   // the second part of a time that one float64 does not hold
	sortBytes      = 20  // an event of a file that is not in time order
	nodeBytes      = 200 // besides two copies of the name
	pairBytes      = 100
	namedPairBytes = 200 // a row of a pairs file
	ambiguousBytes = 150 // besides the text
)
