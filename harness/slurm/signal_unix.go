//go:build unix

package slurm

import (
	"os"
	"os/signal"
	"syscall"
)

func notifyTimeLimit(warning chan<- os.Signal) { signal.Notify(warning, syscall.SIGUSR1) }
