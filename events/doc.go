// Package events holds who contacted whom, and when.
//
// A [Network] numbers the pairs of nodes that can have events. A [Source]
// gives their events in time order, and a [Schedule] cuts them into the
// windows that online estimators take. A [Log] holds a whole stream in memory.
//
// The package also owns event files: it reads them as people save them, and
// reports what is wrong with one as an [InputError].
package events
