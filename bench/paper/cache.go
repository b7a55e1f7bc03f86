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

// cache remembers results, so that rows share them and a stopped study resumes.
type cache struct {
	path    string
	mu      sync.Mutex
	done    map[string]json.RawMessage
	started map[string]func() ([]byte, error)
}

func openCache(path string) (*cache, error) {
	c := &cache{path: path, done: map[string]json.RawMessage{}, started: map[string]func() ([]byte, error){}}
	text, err := os.ReadFile(path)
	if path == "" || errors.Is(err, fs.ErrNotExist) {
		return c, nil
	}
	return c, errors.Join(err, json.Unmarshal(text, &c.done))
}

// cached returns the result stored under a key, computing it at most once.
func cached[T any](c *cache, key string, compute func() (T, error)) (result T, err error) {
	text, err := c.get(key, func() ([]byte, error) {
		computed, err := compute()
		if err != nil {
			return nil, err
		}
		return json.Marshal(computed)
	})
	if err == nil {
		err = json.Unmarshal(text, &result)
	}
	return result, err
}

func (c *cache) get(key string, compute func() ([]byte, error)) ([]byte, error) {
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
