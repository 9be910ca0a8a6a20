//go:build !linux || !amd64 || go1.27

package jack

func canRenewTimeSlice() bool { return false }

func renewTimeSlice() {}

func offerProcessor() {}
