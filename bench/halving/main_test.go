package main

import (
	"strings"
	"testing"
)

func TestHalvingMeetsItsTargetOnTheFirstGrid(t *testing.T) {
	var table strings.Builder
	if err := run(t.Context(), &table, ordinaryGrids[:1], 1, 1); err != nil {
		t.Error(err)
	}
	if rows := strings.Count(table.String(), "| 1 of 1 |"); rows != len(presetNames) {
		t.Errorf("%d presets are on target:\n%s", rows, &table)
	}
}

func TestAGridWithNothingToStopMissesTheTarget(t *testing.T) {
	err := run(t.Context(), new(strings.Builder), [][]string{{"eta2=0.3"}}, 1, 1)
	if err == nil || !strings.Contains(err.Error(), "1.00 of the work") {
		t.Errorf("got %v", err)
	}
}
