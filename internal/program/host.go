package program

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"time"
	"weak"

	"github.com/geotune/geotune/clients"
	"github.com/geotune/geotune/internal/problem"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/trace"
)

// Host owns the programs of one geotune command, and their private folder.
// Nothing is started or watched but what it was told to permit, so a command
// in a saved file cannot run by itself. It is safe for concurrent use.
type Host struct {
	// Say, if set before any program starts, tells the user of a wait. Any goroutine may call it.
	Say func(text string)

	running sync.WaitGroup
	hurry   <-chan struct{} // closed by an interrupt

	mu       sync.Mutex
	commands map[string]bool
	logs     map[string]bool
	pipes    map[string]*logs.Stream
	root     string
	keepRoot func() // calls off its removal by the guard
	runs     int
	sources  map[*Source]bool // whose programs are running

	grace     time.Duration   // fixed once the first program starts
	waiting   map[*child]bool // told to stop, and yet to exit
	listener  func(name string)
	quiet     time.Duration // a shorter wait is not announced
	announced bool          // the present wait has been
	offered   bool          // and the first interrupt was offered to end it
	closing   bool
	losses    []string

	writing   sync.Mutex // guards the rest
	data      weak.Pointer[problem.Data]
	dataFiles map[string]string
}

type hostKey struct{}

// WithHost returns a context under which programs can be permitted to run.
func WithHost(ctx context.Context) (context.Context, *Host) {
	h := &Host{
		Say: func(string) {}, hurry: ctx.Done(), commands: map[string]bool{}, logs: map[string]bool{},
		pipes: map[string]*logs.Stream{}, sources: map[*Source]bool{}, waiting: map[*child]bool{},
	}
	return context.WithValue(ctx, hostKey{}, h), h
}

func hostOf(ctx context.Context) *Host {
	h, _ := ctx.Value(hostKey{}).(*Host)
	return h
}

// Permit lets a command run. Call it only for one that the user gave or agreed to.
func Permit(ctx context.Context, command string) error {
	h := hostOf(ctx)
	if h == nil {
		return errors.New("programs can be run only by the geotune command")
	}
	if _, err := process.Find(command); err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.commands[command] = true
	return nil
}

// PermitLog lets a path be watched. The path "-" is the given standard input.
func PermitLog(ctx context.Context, path string, stdin io.Reader) {
	h := hostOf(ctx)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.logs[path] = true; h.pipes[path] != nil {
		return
	}
	if info, err := os.Stat(path); path == "-" {
		h.pipes[path] = logs.NewStream(stdin)
	} else if err == nil && info.Mode()&os.ModeNamedPipe != 0 {
		h.pipes[path] = logs.NewStream(&namedPipe{path: path})
	}
}

// NotPermittedError is the refusal to run a command that came from a file.
type NotPermittedError struct{ Command string }

func (e *NotPermittedError) Error() string {
	return fmt.Sprintf("a saved command runs only if you give it again with --program: %s", clean(e.Command, 2*maxText))
}

// Check returns an error if a recipe's program or log has not been permitted.
func Check(ctx context.Context, recipe trace.Recipe) error {
	var commands, logs map[string]bool
	if h := hostOf(ctx); h != nil {
		h.mu.Lock()
		defer h.mu.Unlock()
		commands, logs = h.commands, h.logs
	}
	switch {
	case recipe.Origin.Program != "" && !commands[recipe.Origin.Program]:
		return &NotPermittedError{recipe.Origin.Program}
	case recipe.Origin.Log != "" && !logs[recipe.Origin.Log]:
		return fmt.Errorf("this run was read from a log: follow it again with 'geotune watch %s'",
			clean(recipe.Origin.Log, maxText))
	}
	return nil
}

// newRunFolder makes a private folder, and the environment of its program.
func (h *Host) newRunFolder() (folder string, env []string, err error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.runs == 0 {
		if h.grace, err = readGrace(); err != nil {
			return "", nil, err
		}
	}
	if err := h.makeRoot(); err != nil {
		return "", nil, fmt.Errorf("cannot make a folder for the program: %w; set TMPDIR to one that can be written", err)
	}
	h.runs++
	folder = filepath.Join(h.root, fmt.Sprint("run-", h.runs))
	first := func(variable, client string) string {
		path := filepath.Join(h.root, "clients", client)
		if old := os.Getenv(variable); old != "" {
			path += string(os.PathListSeparator) + old
		}
		return variable + "=" + path
	}
	return folder, []string{
		folderVariable + "=" + folder, first("PYTHONPATH", "python"), first("MATLABPATH", "matlab"), first("OCTAVE_PATH", "matlab"),
		"PYTHONUNBUFFERED=1", // or its output would come late
	}, os.Mkdir(folder, 0o700)
}

func (h *Host) makeRoot() error {
	if h.root != "" {
		return nil
	}
	root, err := os.MkdirTemp("", "geotune-programs-")
	if err == nil {
		root, err = filepath.Abs(root)
	}
	if err != nil {
		return err
	}
	if err = os.CopyFS(filepath.Join(root, "clients"), clients.Files); err == nil {
		h.keepRoot, err = process.RemoveOnDeath(root)
	}
	if err != nil {
		removeFolder(root)
		return err
	}
	h.root = root
	return nil
}

// removeFolder leaves what it cannot remove to the system, which clears temporary files.
func removeFolder(folder string) { _ = os.RemoveAll(folder) }

func (h *Host) enlist(s *Source) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.sources[s] = true
	h.running.Add(1)
}

func (h *Host) release(s *Source) {
	h.mu.Lock()
	defer h.mu.Unlock()
	delete(h.sources, s)
	h.running.Done()
}

// Close stops the programs, waits for them, and removes their folder. It
// returns the first few ways in which their work may have been lost.
func (h *Host) Close() (losses []string) {
	h.mu.Lock()
	h.closing = true
	if isClosed(h.hurry) && h.offered { // that offer is spent, and any who remain need another
		h.announced = false
	}
	sources := slices.Collect(maps.Keys(h.sources))
	h.mu.Unlock()
	for _, s := range sources {
		s.Close()
	}
	h.running.Wait()
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.root != "" {
		removeFolder(h.root)
		h.keepRoot()
		h.root = ""
	}
	const most = 5
	if len(h.losses) > most {
		return append(h.losses[:most:most], fmt.Sprintf("and so for %d more", len(h.losses)-most))
	}
	return h.losses
}
