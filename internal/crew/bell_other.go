//go:build !linux

package crew

import "runtime"

// bell wakes helpers through a channel, and never blocks the ringing side.
type bell struct{ rings chan struct{} }

type ear struct{}

func (b *bell) init(helpers int) { b.rings = make(chan struct{}, helpers) }

func (b *bell) ring(helpers int) {
	for range helpers {
		select {
		case b.rings <- struct{}{}:
		default:
		}
	}
}

func (b *bell) wait(*ear) { <-b.rings }

func giveWay() { runtime.Gosched() }
