package program

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"time"

	"github.com/geotune/geotune/internal/experiment"
	"github.com/geotune/geotune/internal/program/logs"
	"github.com/geotune/geotune/internal/program/process"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
	"github.com/geotune/geotune/optim"
)

// Start starts the recipe's program, which waits for [Source.Allow].
func Start(ctx context.Context, exp *experiment.Experiment, recipe trace.Recipe, seed uint64, config trace.Config) (*Source, error) {
	host := hostOf(ctx)
	if err := Check(ctx, recipe); err != nil {
		return nil, err
	}
	words, err := process.Find(recipe.Origin.Program)
	if err != nil {
		return nil, err
	}
	r := newRecord(Title(recipe.Origin.Program), trace.Columns{})
	r.run = Unstarted(recipe, seed)
	r.layout.anyY = true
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
	s.configure(recipe)

	setup := order{
		Protocol: protocolVersion, Seed: &seed, Tol: config.Tol, Values: startingValues(recipe),
		Budget: &config.Passes, Limit: Limit{}.order(false),
	}
	if setup.Problem, err = host.problemFiles(ctx, exp, r.referee.start, folder); err != nil {
		return nil, err
	}
	if err := send(folder, setup); err != nil {
		return nil, err
	}
	s.child = &child{host: host, command: recipe.Origin.Program, began: time.Now(), window: minWindow}
	if s.child.process, err = process.Start(words, env); err != nil {
		return nil, err
	}
	host.enlist(s)
	go s.run()
	return s, nil
}

// Unstarted returns the picture of a program that has yet to start.
func Unstarted(recipe trace.Recipe, seed uint64) trace.Run {
	run := newRecord(Title(recipe.Origin.Program), trace.Columns{}).run
	if recipe.Declared != nil { // a fork shows its parameters before the program declares them
		run.Method, run.Declared, run.Initial, run.Params = recipe.Method, new(*recipe.Declared), recipe.Params, recipe.Params
	}
	run.Origin = recipe.Origin
	run.Can = recipe.Origin.Abilities()
	run.Seed = seed
	run.Declared.Help = "Its command is " + clean(recipe.Origin.Program, maxText)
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

// Declared starts a program to learn its parameters, and ends it. If it has
// not declared those wanted, or any, it runs to its first sample, as it still may.
func Declared(
	ctx context.Context, exp *experiment.Experiment, command string, wanted []string, hint func(string),
) (trace.Run, error) {
	var r trace.Run
	s, err := Start(ctx, exp, trace.Recipe{Origin: origin.Origin{Program: command}}, exp.Info.Source.Seed, trace.Config{})
	if err != nil {
		return r, err
	}
	defer s.Close()
	defer func() { // it must not go on to save a result
		s.mu.Lock()
		defer s.mu.Unlock()
		s.child.discard()
	}()
	for hinted := false; ctx.Err() == nil; time.Sleep(longestPoll) {
		s.mu.Lock()
		declared := s.record.run.Params
		lacks := func(name string) bool { _, has := declared[name]; return !has }
		more := s.record.open && (len(declared) == 0 || slices.ContainsFunc(wanted, lacks))
		started := s.record.started && !more || s.record.run.Now.Step > 0
		s.mu.Unlock()
		if more {
			s.Allow(Limit{Passes: NoLimit.Passes, Step: 1})
		}
		switch s.Describe(&r.Record); {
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
