package experiment

import (
	"runtime"
	"runtime/debug"
	"sync"
)

var followHeap sync.Once

// limitGarbage keeps garbage to a few tens of megabytes from now on. By default
// Go would let it grow as large as the data, which holds no pointers and so
// costs a collection nothing.
func limitGarbage() {
	fitCollector()
	followHeap.Do(refitAfterCollection)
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
