//go:build !unix

package slurm

import "os"

// notifyTimeLimit has nothing to listen for, as Slurm runs jobs only on Unix.
func notifyTimeLimit(chan<- os.Signal) {}
