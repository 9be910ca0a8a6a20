//go:build unix

package cputime

import (
	"syscall"
	"time"
)

// Process returns the CPU time that all threads of this process have used.
func Process() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // fails only for bad arguments
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
