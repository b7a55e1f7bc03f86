package dataset

import (
	"github.com/geotune/geotune/internal/dataset/job"
	"github.com/geotune/geotune/internal/dataset/store"
)

// Memory holds the contents of files that are on no disk, under the names that messages call them.
// Such a name, as a path or as the weights or labels, hides any file of that name.
type Memory struct {
	contents map[string][]byte
}

// Add gives the contents away to one [Load], which may overwrite or free them. If they start at a
// multiple of 8 bytes, an array of float64 in them is used where it lies.
func (m *Memory) Add(name string, contents []byte) {
	if m.contents == nil {
		m.contents = map[string][]byte{}
	}
	m.contents[name] = contents
}

func (m *Memory) has(name string) bool {
	if m == nil {
		return false
	}
	_, found := m.contents[name]
	return found
}

// open returns the contents with this name, or else those of the file.
func (m *Memory) open(j job.Job, name string) (*store.Block, error) {
	if m.has(name) {
		return &store.Block{Data: m.contents[name]}, nil
	}
	return openFile(j, name)
}
