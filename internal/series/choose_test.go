package series

import (
	"strconv"
	"strings"
	"testing"
)

// chosenAxes takes a header and rows divided by semicolons, in which a dash is a missing value.
func chosenAxes(text string) string {
	table := NewTable()
	lines := strings.Split(text, ";")
	names := strings.Fields(lines[0])
	for _, line := range lines[1:] {
		var fields []Field
		for i, cell := range strings.Fields(line) {
			if value, err := strconv.ParseFloat(cell, 64); err == nil {
				fields = append(fields, Field{Column: table.Column(names[i]), Value: value})
			}
		}
		table.Add(fields)
	}
	set := table.Snapshot()
	return set.Y() + " by " + set.X()
}

func TestAxesAreChosenByContent(t *testing.T) {
	for text, want := range map[string]string{
		"epoch step loss; 0 1 4; 0 2 3; 1 3 2; 1 4 1":              "loss by step",
		"epoch iter loss; 0 1 4; 0 2 3; 1 1 2; 1 2 1":              "loss by epoch+iter",
		"epoch batch loss; 1 32 4; 2 32 3; 3 32 2":                 "loss by epoch",
		"step iter f; 0.1 1 4; 0.5 2 3; 0.2 3 2":                   "f by iter",
		"n lr energy; 10 0.1 4; 20 0.1 3; 30 0.1 2":                "energy by n",
		"acc loss; 0.1 4; 0.2 3":                                   "loss by row",
		"step loss_cls total_loss; 1 3 4; 2 2 3":                   "total_loss by step",
		"step value_loss train/loss; 1 5 4; 2 4 3":                 "train/loss by step",
		"step eval-rmse train-rmse; 1 5 4; 2 4 3":                  "train-rmse by step",
		"step loss val_loss; 1 - 4; 2 - 3; 3 2 -":                  "val_loss by step",
		"epochs step loss; 9 - -; - 1 4; - 2 3":                    "loss by step",
		"timestamp step score; 1700000000 1 4; 1700000009 2 5":     "score by step",
		"iter |step| cost_change cost; 0 0 0 4; 1 1 1 3; 2 2 1 2 ": "cost by iter",
	} {
		if got := chosenAxes(text); got != want {
			t.Errorf("%s gave %s, want %s", text, got, want)
		}
	}
}

func TestSettingsBeforeTheRunAreNoMetrics(t *testing.T) {
	set := tableOf("dim=8; step=0; lr=2; lr=3; step=0 baseline=1; step=1 loss=4; step=2 loss=3; step=3 loss=2; peak=9")
	if got := strings.Join(set.Snapshot().Metrics(), " "); got != "loss baseline peak" {
		t.Error(got)
	}
}
