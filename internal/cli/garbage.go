package cli

import (
	"runtime"
	"runtime/debug"
)

// limitGarbage keeps garbage to a few tens of megabytes from now on. By default
// Go would let it grow as large as the data, which holds no pointers and so
// costs a collection nothing. The setting is the whole process's, so only the
// command makes it.
func limitGarbage() {
	fitCollector()
	refitAfterCollection()
}

func fitCollector() {
	const headroom = 24 << 20
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	debug.SetGCPercent(int(min(max(100*headroom/(stats.HeapAlloc+1), 2), 100)))
}

// refitAfterCollection follows the heap as caches and data sets come and go.
func refitAfterCollection() {
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		fitCollector()
		refitAfterCollection()
	}, struct{}{})
}
