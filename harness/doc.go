// Package harness runs studies, and loses none of the work.
//
// [Run] takes a study from package configs and fills a results folder. It
// works out which runs the folder lacks, does them on a pool of workers within
// a memory budget, and commits each to a journal in the folder. The tables and
// the report are then written from the journal, in a fixed order. So the same
// call goes on after a crash, and a study that has grown computes only what is
// new. A study whose settings have changed is refused.
//
// For a cluster, each process runs one shard of a study in a shared folder.
// [Inspect] tells how far they are, and [Collect] writes the tables. Package
// slurm submits all of this as a job array.
//
// [Paper] runs the paper's studies together, [DryRun] estimates a study
// without running it, and [Replay] runs one replicate alone.
package harness
