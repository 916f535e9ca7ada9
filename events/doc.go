// Package events holds who contacted whom, and when.
//
// A [Network] numbers the pairs of nodes that can have events. A [Source]
// gives their events in time order, and a [Schedule] cuts them into the
// windows that online estimators take. A [Log] holds a whole stream in memory.
//
// The package also owns event files: it reads them as people save them, and
// reports what is wrong with one as an [InputError]. A file's bytes become
// rows in internal/rows, which has a file for each container. From the first
// rows internal/layout, which has a file for each dialect, works out the
// columns. internal/stamp parses the times. [ReadFile] then numbers the nodes and
// pairs and sorts the events, while a [Scanner] gives them as they come.
package events
