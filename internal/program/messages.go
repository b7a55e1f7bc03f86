package program

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geotune/geotune/optim"
)

func (r *record) message(line []byte) {
	var m message
	if err := json.Unmarshal(line, &m); err != nil {
		r.fail(fmt.Errorf("it logged a message that does not follow the protocol: %w", err))
		return
	}
	switch {
	case m.Kind == "start":
		r.start(m)
	case m.Kind == "declare" && r.started:
		r.addParams(m.Params)
	case m.Kind == "unread":
		r.setUnread(m.Names)
	case m.Kind == "set":
		r.set(m.Values)
	case m.Kind != "end" || r.referee != nil: // a process's own exit says how it ended
	case m.Failure != "":
		r.fail(errors.New(m.Failure))
	case !r.run.Finished():
		r.run.Status = endStatus(r.run.Now)
		r.statusFollows = m.StatusFollows
	}
}

func (r *record) start(m message) {
	if r.started && r.referee != nil {
		return
	}
	spec, values, err := m.spec(r.title)
	if err != nil {
		r.fail(err)
		return
	}
	if r.started && r.run.Now.Step > 0 {
		r.warning = "The job was started again, and only the changes since then are shown."
	}
	run := &r.run
	spec.Help = run.Declared.Help
	run.Method = spec.Name
	run.Declared = spec
	run.Initial = values
	run.Params = values
	run.Changes = nil
	run.Status = optim.Running
	run.Message = ""
	if r.referee == nil {
		run.Seed = m.Seed
	}
	r.started = true
	r.open = m.Open
	r.startStep = run.Now.Step
	r.layout.anyY = true
	r.statusFollows = false
	r.unread = nil
	r.onStart()
}

// set records that the program has taken up new values after its latest sample.
func (r *record) set(values optim.Params) {
	run := &r.run
	r.onSet(values)
	for _, p := range run.Declared.Params {
		value, given := values[p.Name]
		if !given || value == run.Params[p.Name] || p.Check(value) != nil {
			continue
		}
		if len(run.Changes) < maxChanges {
			run.Changes = run.PlanWith(p.Name, value, nil)
		}
		run.Params = maps.Clone(run.Params)
		run.Params[p.Name] = value
		if r.referee != nil {
			r.referee.changed(run.Now)
		}
	}
}

// addParams takes the parameters that a program declares after its start.
func (r *record) addParams(more []declaredParam) {
	run := &r.run
	more = slices.DeleteFunc(more, func(p declaredParam) bool {
		_, known := run.Params[p.Name]
		return known
	})
	spec, values, err := declare(run.Declared, more)
	if err != nil {
		r.fail(err)
		return
	}
	run.Declared = spec
	r.onDeclare(values)
	run.Initial = maps.Clone(run.Initial)
	run.Params = maps.Clone(run.Params)
	maps.Copy(run.Initial, values)
	maps.Copy(run.Params, values)
}

func (r *record) setUnread(names []string) {
	r.unread = nil
	for _, p := range r.run.Declared.Params {
		if slices.Contains(names, p.Name) {
			r.unread = append(r.unread, p.Name)
		}
	}
}

func unreadWarning(names []string) string {
	return "It has not read " + strings.Join(names, " or ") + " since the change, which has had no effect so far: " +
		"read it inside the loop."
}

// readStatus fails a watched job that has exited with an error after its end message.
func (r *record) readStatus(folder string) {
	if !r.statusFollows || folder == "" {
		return
	}
	path := filepath.Join(folder, statusName)
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() != 1 {
		return
	}
	status, _ := os.ReadFile(path) // the next poll tries again
	if len(status) != 1 {
		return
	}
	r.statusFollows = false
	if status[0] != 0 {
		r.run.Status = optim.Failed
		r.run.Message = fmt.Sprintf("it ended with exit status %d", status[0])
	}
}
