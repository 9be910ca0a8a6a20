//go:build !linux

package live

func useHugePages() {}
