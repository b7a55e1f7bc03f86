// Package process starts a user's command, keeps its output, and sees to it
// that the command and its children never outlive geotune.
package process

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// Process is a started command.
type Process struct {
	Output *Output

	stop func()
	done chan struct{}
	err  error
}

// ErrKilled is the [Process.Err] of a command that got SIGKILL.
var ErrKilled = errors.New("signal: killed")

// Find splits a command into words, and checks that the first is a program.
func Find(command string) ([]string, error) {
	words, err := Split(command)
	if err != nil {
		return nil, err
	}
	name := words[0]
	if _, err = exec.LookPath(name); err == nil {
		return words, nil
	}
	interpreter := map[string]string{".py": "python3 ", ".m": "octave-cli ", ".jl": "julia ", ".R": "Rscript "}[filepath.Ext(name)]
	switch _, statErr := os.Stat(name); {
	case strings.Contains(name, "="):
		return nil, fmt.Errorf("the command is started with no shell: to set a variable, write 'env %s'", command)
	case interpreter != "":
		return nil, fmt.Errorf("%s is not executable: name its interpreter, as in '%s%s'", name, interpreter, command)
	case statErr == nil && filepath.Base(name) == name:
		return nil, fmt.Errorf("%s is not on the PATH: write ./%[1]s", name)
	case statErr == nil:
		return nil, fmt.Errorf("%s is not executable: name its interpreter first, or chmod +x it", name)
	}
	return nil, fmt.Errorf("there is no program %s: check the name, or give its whole path", name)
}

// Start runs a command with no input and no terminal. env adds to this
// process's environment.
func Start(words, env []string) (*Process, error) {
	output, input, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	wait, stop, err := start(words, append(os.Environ(), env...), input)
	if err = errors.Join(err, input.Close()); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot start %s: %w", words[0], err), output.Close())
	}
	p := &Process{Output: new(Output), stop: sync.OnceFunc(stop), done: make(chan struct{})}
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		p.Output.drain(output)
	}()
	go func() {
		p.err = wait()
		p.stop()
		select {
		case <-drained:
		case <-time.After(time.Second): // a child that escaped holds the pipe open
		}
		_ = output.Close()
		close(p.done)
	}()
	return p, nil
}

// Stop ends the command and its children. It does not wait.
func (p *Process) Stop() { p.stop() }

// Done is closed when the command and its children have ended.
func (p *Process) Done() <-chan struct{} { return p.done }

// Err says how the command failed, if it did. It is valid once Done is closed.
func (p *Process) Err() error { return p.err }
