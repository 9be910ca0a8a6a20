// Package cputime reads the clock that the benchmarks use.
package cputime
