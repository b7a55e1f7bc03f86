package main

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"github.com/geotune/geotune/internal/atomicfile"
)

// cache remembers races, so that rows share them and a stopped study resumes.
type cache struct {
	path    string
	mu      sync.Mutex
	done    map[string]outcome
	started map[string]func() (outcome, error)
}

func openCache(path string) (*cache, error) {
	c := &cache{path: path, done: map[string]outcome{}, started: map[string]func() (outcome, error){}}
	text, err := os.ReadFile(path)
	if path == "" || errors.Is(err, fs.ErrNotExist) {
		return c, nil
	}
	return c, errors.Join(err, json.Unmarshal(text, &c.done))
}

func (c *cache) get(key string, compute func() (outcome, error)) (outcome, error) {
	c.mu.Lock()
	result, known := c.done[key]
	if !known && c.started[key] == nil {
		c.started[key] = sync.OnceValues(compute)
	}
	once := c.started[key]
	c.mu.Unlock()
	if known {
		return result, nil
	}
	result, err := once()
	if err != nil || c.path == "" {
		return result, err
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.done[key] = result
	return result, atomicfile.Write(c.path, func(w io.Writer) error { return json.NewEncoder(w).Encode(c.done) })
}
