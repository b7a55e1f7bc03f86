//go:build unix

package process

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"syscall"
	"time"
)

// A killed process cannot clean up, so a guard does: this binary, started again
// under one of these names. It reads a pipe from geotune, which the kernel
// closes however geotune ends.
const (
	processGuard = "geotune-guard"
	folderGuard  = "geotune-cleanup"
)

// termGrace is the time from SIGTERM to SIGKILL.
const termGrace = time.Second

// exitKilled is the status with which a guard says that its command got SIGKILL.
const exitKilled = 128 + int(syscall.SIGKILL)

// The guards start here and not in main, so that test binaries have them too.
func init() {
	if len(os.Args) < 2 {
		return
	}
	switch os.Args[0] {
	case processGuard:
		if err := guardProcess(os.Args[1:]); wasKilled(err) {
			os.Exit(exitKilled)
		} else if err != nil {
			fmt.Fprint(os.Stderr, err)
		}
		os.Exit(0)
	case folderGuard:
		guardFolder(os.Args[1])
		os.Exit(0)
	}
}

// startGuard starts a guard in a session of its own, away from the terminal and
// its signals. Closing the returned pipe sets it off.
func startGuard(cmd *exec.Cmd) (lifeline io.Closer, err error) {
	if cmd.Path, err = self(); err != nil {
		return nil, err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	if lifeline, err = cmd.StdinPipe(); err != nil {
		return nil, err
	}
	return lifeline, cmd.Start()
}

func start(words, env []string, output *os.File) (wait func() error, stop func(), err error) {
	var failure bytes.Buffer
	guard := &exec.Cmd{Args: append([]string{processGuard}, words...), Env: env, Stdout: output, Stderr: &failure}
	lifeline, err := startGuard(guard)
	wait = func() error {
		err := guard.Wait()
		if wasKilled(err) || guard.ProcessState.ExitCode() == exitKilled {
			return ErrKilled
		}
		if err != nil || failure.Len() == 0 {
			return err
		}
		return errors.New(failure.String())
	}
	return wait, func() { _ = lifeline.Close() }, err
}

// wasKilled reports whether the error from waiting for a process shows that it got SIGKILL.
func wasKilled(err error) bool {
	exit, exited := errors.AsType[*exec.ExitError](err)
	if !exited {
		return false
	}
	status, known := exit.Sys().(syscall.WaitStatus)
	return known && status.Signal() == syscall.SIGKILL
}

// guardProcess runs the command until it ends or the lifeline closes, and then
// ends whatever it started.
func guardProcess(words []string) error {
	adoptOrphans()
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Env = append(os.Environ(), "TERM=dumb")
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stdout
	cmd.SysProcAttr = childAttributes()

	quit := make(chan os.Signal, 1)
	signal.Notify(quit, syscall.SIGTERM, syscall.SIGINT, syscall.SIGHUP)
	go func() {
		_, _ = io.Copy(io.Discard, os.Stdin)
		quit <- syscall.SIGHUP
	}()
	if err := cmd.Start(); err != nil {
		return err
	}
	// Signalling a group fails only if it is empty.
	signalGroup := func(s syscall.Signal) { _ = syscall.Kill(-cmd.Process.Pid, s) }
	go func() {
		<-quit
		signalGroup(syscall.SIGTERM)
		time.Sleep(termGrace)
		signalGroup(syscall.SIGKILL)
	}()
	err := cmd.Wait()
	signalGroup(syscall.SIGKILL)
	killOrphans()
	return err
}

// RemoveOnDeath has a folder removed if this process is killed. Call the result
// after removing the folder in the ordinary way.
func RemoveOnDeath(folder string) (cancel func(), err error) {
	guard := &exec.Cmd{Args: []string{folderGuard, folder}}
	if _, err := startGuard(guard); err != nil {
		return nil, err
	}
	return func() {
		_ = guard.Process.Kill()
		_ = guard.Wait() // it reports that kill
	}, nil
}

func guardFolder(folder string) {
	_, _ = io.Copy(io.Discard, os.Stdin)
	time.Sleep(termGrace + termGrace/2) // until the programs that write there have ended
	_ = os.RemoveAll(folder)
}
