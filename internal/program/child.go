package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

const logHint = "A script needs geotune.Run(...) and run.log(...), as docs/programs.md shows."

// child is a program that geotune started.
type child struct {
	host    *Host
	process *process.Process
	command string
	began   time.Time

	// It may log window samples more than geotune has read. That is about a
	// fifth of a second's reading, which bounds how far the picture can lag.
	window, granted int64
}

// Start starts the recipe's program, which waits for [Source.Allow].
func Start(ctx context.Context, exp *experiment.Experiment, recipe trace.Recipe, seed uint64, config trace.Config) (*Source, error) {
	host := hostOf(ctx)
	if err := Check(ctx, recipe); err != nil {
		return nil, err
	}
	words, err := process.Find(recipe.Program)
	if err != nil {
		return nil, err
	}
	r := newRecord(Title(recipe.Program), trace.Columns{})
	r.run, r.layout.anyY = Unstarted(recipe, seed), true
	if r.referee, err = newReferee(exp, seed, config); err != nil {
		return nil, err
	}
	r.layout.keepY = r.referee.data != nil
	folder, env, err := host.newRunFolder()
	if err != nil {
		return nil, err
	}
	s := newSource(r, logs.Consume(filepath.Join(folder, logName), r.referee.maxLine()), target{folder: folder})
	s.budget, s.limit, s.sent = config.Passes, Limit{}, Limit{}
	s.schedule = slices.SortedStableFunc(slices.Values(recipe.Changes), func(a, b trace.Change) int { return cmp.Compare(a.Passes, b.Passes) })
	r.referee.unlocked = func(f func()) {
		s.mu.Unlock()
		defer s.mu.Lock()
		f()
	}
	r.onStart = func() { s.configure(recipe) }

	setup := order{Protocol: protocolVersion, Seed: &seed, Budget: &config.Passes, Limit: Limit{}.order(false)}
	if setup.Problem, err = host.problemFiles(ctx, exp, r.referee.start, folder); err != nil {
		return nil, err
	}
	if err := send(folder, setup); err != nil {
		return nil, err
	}
	s.child = &child{host: host, command: recipe.Program, began: time.Now(), window: minWindow}
	if s.child.process, err = process.Start(words, env); err != nil {
		return nil, err
	}
	host.enlist(s)
	go s.run()
	return s, nil
}

// Unstarted returns the picture of a program that has yet to start.
func Unstarted(recipe trace.Recipe, seed uint64) trace.Run {
	run := newRecord(Title(recipe.Program), trace.Columns{}).run
	if recipe.Declared != nil { // a fork shows its parameters before the program declares them
		run.Method, run.Declared, run.Initial, run.Params = recipe.Method, new(*recipe.Declared), recipe.Params, recipe.Params
	}
	run.Program, run.Seed, run.Declared.Help = recipe.Program, seed, "Its command is "+clean(recipe.Program, maxText)
	return run
}

// Title is a short name for a command: that of its script.
func Title(command string) string {
	words, err := process.Split(command)
	if err != nil {
		return command
	}
	if script := slices.IndexFunc(words[1:], func(word string) bool { return filepath.Ext(word) != "" && word[0] != '-' }); script >= 0 {
		return filepath.Base(words[1+script])
	}
	return filepath.Base(words[0])
}

// configure gives a program that has declared its parameters the recipe's values.
func (s *Source) configure(recipe trace.Recipe) {
	run := &s.record.run
	spec := run.Declared
	has := func(name string, value float64) bool {
		_, unknown := spec.Param(name)
		if unknown != nil && (recipe.Declared != nil || slices.Contains(recipe.Optional, name)) {
			return false
		}
		if err := spec.Check(name, value); err != nil {
			s.record.fail(err)
		}
		return !run.Finished()
	}
	run.Initial = maps.Clone(run.Initial)
	for _, name := range slices.Sorted(maps.Keys(recipe.Params)) {
		if value := recipe.Params[name]; has(name, value) && value != run.Initial[name] {
			run.Initial[name] = value
			s.setSoon(name, value)
		}
	}
	run.Params = run.Initial
	// These follow in a line of their own, so that a change at pass 0 comes after the values above.
	if s.unsent.Set != nil {
		if err := send(s.folder, order{Set: s.unsent.Set}); err != nil {
			s.record.fail(err)
		}
		s.unsent.Set = nil
	}
	s.setSchedule(slices.DeleteFunc(slices.Clone(s.schedule), func(c trace.Change) bool { return !has(c.Name, c.To) }))
}

const minWindow, maxWindow = 16, 100_000

// pace adapts the window to the time that so many samples took to read.
func (c *child) pace(samples int64, took time.Duration) {
	if samples > 0 {
		fits := int64(200*time.Millisecond) * samples / max(int64(took), 1)
		c.window = min(max(fits, minWindow), 4*c.window, maxWindow)
	}
}

// furthestStep moves only when half the window is used, to keep orders few.
func (c *child) furthestStep(read int64) int64 {
	if c.granted < read+c.window/2 {
		c.granted = read + c.window
	}
	return c.granted
}

func (c *child) exited() bool {
	select {
	case <-c.process.Done():
		return true
	default:
		return false
	}
}

// judgeExit ends the run of a program that has exited.
func (c *child) judgeExit(r *record, rest []byte) {
	if len(rest) > 0 {
		r.Line(rest)
	}
	switch err, line := c.process.Err(), c.process.Output.LastError(); {
	case err != nil && line != "":
		r.fail(fmt.Errorf("%s (%w)", clean(line, maxText), err))
	case err != nil:
		r.fail(fmt.Errorf("it ended with %w, and printed nothing", err))
	case r.run.Now.Step == 0:
		r.fail(errors.New("it ended without logging anything. " + logHint))
	case !r.referee.judged:
		r.fail(errors.New("it logged no error: give run.log an error, or a point beside --preset or --data"))
	case !r.run.Finished():
		r.run.Status = endStatus(r.run.Now)
	}
}

func (c *child) describe(run *trace.Run, r *record, paused bool) {
	run.Output = c.process.Output.Lines()
	switch {
	case run.Warning != "":
	case (!r.started || !paused) && r.run.Now.Step == 0 && !run.Finished() && time.Since(c.began) > patience:
		run.Warning = "It has logged nothing yet, and may still be starting. " + logHint
	case r.referee.data != nil && r.referee.judged && !r.referee.measured:
		run.Warning = "Its error is its own, and may not compare with the others': log point=x to have geotune measure it."
	}
}

// retire tells the program to stop, and ends it if it does not. One whose run
// has finished gets the time to save its result.
func (c *child) retire(s *Source, finished bool) {
	_ = send(s.folder, order{Stop: true}) // it is ended either way
	grace := interruptedGrace
	if finished {
		grace = finishedGrace
	}
	go func() {
		defer c.host.release(s)
		select {
		case <-c.process.Done():
		case <-c.host.hurry:
		case <-time.After(grace):
			if finished {
				c.host.note(fmt.Sprintf("%s was ended, %v after its run had", strings.TrimSpace(clean(c.command, maxText)), grace))
			}
		}
		c.process.Stop()
		<-c.process.Done()
		removeFolder(s.folder)
	}()
}

// The time that a program has to exit once it is told to stop.
const (
	finishedGrace    = 5 * time.Second
	interruptedGrace = 500 * time.Millisecond
)

// Declared starts a program to learn its parameters, and ends it.
func Declared(ctx context.Context, exp *experiment.Experiment, command string, hint func(string)) (trace.Run, error) {
	var r trace.Run
	s, err := Start(ctx, exp, trace.Recipe{Program: command}, exp.Info.Source.Seed, trace.Config{})
	if err != nil {
		return r, err
	}
	defer s.Close()
	defer s.child.process.Stop() // it must not go on to save a result
	for hinted := false; ctx.Err() == nil; time.Sleep(longestPoll) {
		s.mu.Lock()
		started := s.record.started || s.record.run.Now.Step > 0
		s.mu.Unlock()
		switch s.Describe(&r); {
		case r.Status == optim.Failed:
			return r, fmt.Errorf("%s: %s", command, r.Message)
		case started:
			return r, nil
		case r.Warning != "" && !hinted:
			hinted = true
			hint(command + ": " + r.Warning)
		}
	}
	return r, ctx.Err()
}
