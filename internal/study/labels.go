package study

import (
	"cmp"
	"fmt"
	"maps"
	"strings"
)

// Labels returns a distinct label for each run, in order: the name that the
// user gave, or else the method and the parameters in which runs of that method
// differ.
func (s Snapshot) Labels() []string {
	type parameter struct{ method, name string }
	first, varies := map[parameter]float64{}, map[parameter]bool{}
	for i := range s.Runs {
		for name, value := range s.Runs[i].Params {
			key := parameter{s.Runs[i].Method, name}
			if was, seen := first[key]; !seen {
				first[key] = value
			} else if was != value {
				varies[key] = true
			}
		}
	}
	labels, oldest := make([]string, len(s.Runs)), map[string]int{}
	for i, r := range s.Runs {
		spec := r.Spec()
		parts := []string{spec.Title}
		for _, p := range spec.Params {
			if varies[parameter{r.Method, p.Name}] {
				parts = append(parts, p.Label+"="+p.Format(r.Params[p.Name]))
			}
		}
		labels[i] = cmp.Or(r.Name, strings.Join(parts, " "))
		oldest[labels[i]] = min(cmp.Or(oldest[labels[i]], r.ID), r.ID)
	}
	for i, label := range labels {
		if id := s.Runs[i].ID; id != oldest[label] {
			labels[i] = fmt.Sprintf("%s #%d", label, id)
		}
	}
	return labels
}

// BriefLabels is [Snapshot.Labels] for where room is short. A fork whose parent
// is among the runs has only what tells it from that, such as "M=15 (from 1)".
func (s Snapshot) BriefLabels() map[int]string {
	labels := map[int]string{}
	var rest Snapshot
	for _, r := range s.Runs {
		parent, listed := s.Run(r.Parent)
		if !listed || r.Name != "" {
			rest.Runs = append(rest.Runs, r)
		} else if differences := r.Differences(&parent.Record); differences != "" {
			labels[r.ID] = fmt.Sprintf("%s (from %d)", differences, r.Parent)
		} else {
			labels[r.ID] = fmt.Sprint("fork of ", r.Parent)
		}
	}
	maps.Copy(labels, rest.LabelsByID())
	return labels
}

// LabelsByID is [Snapshot.Labels] for where the runs' numbers are shown anyway.
func (s Snapshot) LabelsByID() map[int]string {
	labels := map[int]string{}
	for i, label := range s.Labels() {
		id := s.Runs[i].ID
		labels[id] = strings.TrimSuffix(label, fmt.Sprint(" #", id))
	}
	return labels
}
