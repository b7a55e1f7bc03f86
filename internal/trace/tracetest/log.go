// Package tracetest makes runs for tests.
package tracetest

import (
	"strconv"

	"github.com/geotune/geotune/internal/series"
	"github.com/geotune/geotune/internal/source/origin"
	"github.com/geotune/geotune/internal/trace"
)

// Log returns a finished log with some columns, whose values a function gives by row and column.
func Log(id, rows int, names []string, value func(row, column int) float64) trace.Run {
	table := series.NewTable()
	fields := make([]series.Field, len(names))
	for row := range rows {
		for i, name := range names {
			fields[i] = series.Field{Column: table.Column(name), Value: value(row, i)}
		}
		table.Add(fields)
	}
	r := trace.Run{ID: id}
	r.Style = id - 1
	r.Method = "log" + strconv.Itoa(id)
	r.Origin = origin.Origin{Log: r.Method}
	r.Can = r.Origin.Abilities()
	r.Status = trace.Ended
	r.ShowSeries(table.Snapshot())
	return r
}

// Steps returns a [Log] of one series, with these values at steps from 1.
func Steps(id int, name string, values ...float64) trace.Run {
	return Log(id, len(values), []string{"step", name}, func(row, column int) float64 {
		return []float64{float64(row + 1), values[row]}[column]
	})
}
