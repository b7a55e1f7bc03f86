// Package program shows someone else's optimizer as a run: a command that
// geotune starts, the folder of a job that is already running, or a plain log.
// docs/protocol.md describes the files through which they talk.
package program

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geotune/geotune/internal/safetext"
	"github.com/geotune/geotune/optim"
)

const (
	protocolVersion = 1
	folderVariable  = "GEOTUNE_RUN"
	logName         = "log.jsonl"
	controlName     = "control.jsonl"
	statusName      = "status"
)

// The limits that docs/protocol.md states.
const (
	maxParams       = 32
	maxCurves       = 32
	maxChanges      = 10_000
	maxExportedRuns = 1000
	maxName         = 64  // characters
	maxText         = 300 // characters of help, or of a failure
)

// message is a line of the log that is not a sample.
type message struct {
	Kind string `json:"geotune"` // start, declare, set, unread or end

	Protocol int             `json:"protocol"`
	Name     string          `json:"name"`
	Seed     uint64          `json:"seed"`
	Params   []declaredParam `json:"params"`
	Open     bool            `json:"open"` // more parameters may be declared

	Values        optim.Params `json:"values"`
	Names         []string     `json:"names"`
	Failure       string       `json:"failure"`
	StatusFollows bool         `json:"status_follows"`
}

type declaredParam struct {
	Name  string   `json:"name"`
	Kind  string   `json:"kind"`
	Value any      `json:"value"` // a number, or true or false
	Low   *float64 `json:"low"`
	High  *float64 `json:"high"`
	Help  string   `json:"help"`
}

// order is a line of the control file.
type order struct {
	Protocol int           `json:"protocol,omitempty"`
	Seed     *uint64       `json:"seed,omitempty"`
	Problem  *problemFiles `json:"problem,omitempty"`
	Tol      float64       `json:"tol,omitempty"`
	Values   optim.Params  `json:"values,omitempty"`
	Budget   *float64      `json:"budget,omitempty"`
	Schedule *[]scheduled  `json:"schedule,omitempty"`
	Set      optim.Params  `json:"set,omitempty"`
	Limit    *limitOrder   `json:"limit,omitempty"`
	Stop     bool          `json:"stop,omitempty"`
}

type scheduled struct {
	Passes float64      `json:"passes"`
	Step   int64        `json:"step"`
	Set    optim.Params `json:"set"`
}

type limitOrder struct {
	Passes *float64 `json:"passes,omitempty"`
	Step   *int64   `json:"step,omitempty"`
	Lease  float64  `json:"lease,omitempty"`
}

// spec returns the method that a start message declares, and its values.
func (m message) spec(untitled string) (*optim.Spec, optim.Params, error) {
	if m.Protocol != protocolVersion {
		return nil, nil, fmt.Errorf("its client speaks protocol %d and this geotune %d: use the client that came with geotune", m.Protocol, protocolVersion)
	}
	return declare(untitledSpec(cmp.Or(m.Name, untitled)), m.Params)
}

// declare returns a method with more parameters, and the values of those.
func declare(spec *optim.Spec, more []declaredParam) (*optim.Spec, optim.Params, error) {
	if count := len(spec.Params) + len(more); count > maxParams {
		return nil, nil, fmt.Errorf("it declares %d parameters, and the limit is %d: declare only those to steer",
			count, maxParams)
	}
	spec = new(*spec)
	spec.Params = slices.Clone(spec.Params)
	values := optim.Params{}
	for _, declared := range more {
		p, err := declared.param()
		if _, taken := values[p.Name]; taken {
			err = fmt.Errorf("the parameter %s is declared twice", p.Name)
		}
		if err != nil {
			return nil, nil, err
		}
		if p.Help == "" {
			p.Help = "It takes " + p.Range() + "."
		}
		spec.Params = append(spec.Params, p)
		values[p.Name] = p.Default
	}
	spec.Rate = rate(spec.Params)
	return spec, values, nil
}

func untitledSpec(title string) *optim.Spec {
	title = clean(title, maxName)
	return &optim.Spec{Name: title, Title: title}
}

// rate picks the parameter that tuning varies: a step size by one of its usual
// names, or else the first positive real.
func rate(params []optim.Param) string {
	params = slices.DeleteFunc(slices.Clone(params), func(p optim.Param) bool { return p.Kind != optim.Real || p.Default <= 0 })
	if len(params) == 0 {
		return ""
	}
	usual := []string{"step", "lr", "learning_rate", "step_size", "stepsize", "eta"}
	return params[max(0, slices.IndexFunc(params, func(p optim.Param) bool { return slices.Contains(usual, p.Name) }))].Name
}

// CheckName returns an error if a parameter's name would not survive --set and --grid.
func CheckName(name string) error {
	unfit := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !strings.ContainsRune("_./-", r)
	}
	if name == "" || name[0] == '-' || utf8.RuneCountInString(name) > maxName || strings.ContainsFunc(name, unfit) {
		return fmt.Errorf("%q cannot name a parameter: use up to %d letters, digits and _ . / -", clean(name, maxName), maxName)
	}
	return nil
}

func (d declaredParam) param() (optim.Param, error) {
	p := optim.Param{Name: d.Name, Label: d.Name, Help: clean(d.Help, maxText), Max: math.MaxFloat64}
	if err := CheckName(d.Name); err != nil {
		return p, err
	}
	switch value := d.Value.(type) {
	case float64:
		p.Default = value
	case bool:
		if value {
			p.Default = 1
		}
	default:
		return p, fmt.Errorf("the parameter %s needs a number as its value", d.Name)
	}
	switch d.Kind {
	case "real", "":
	case "integer":
		p.Kind, p.Min = optim.Integer, min(p.Default, 1)
	case "switch":
		p.Kind, p.Max = optim.Switch, 1
		return p, p.Check(p.Default)
	default:
		return p, fmt.Errorf("the kind of %s must be real, integer or switch", d.Name)
	}
	if p.Default < 0 {
		p.Min = -p.Max
	}
	if d.Low != nil {
		p.Min = *d.Low
	}
	if d.High != nil {
		p.Max = *d.High
	}
	return p, p.Check(p.Default)
}

// clean makes a program's text safe to print, and at most so many characters long.
func clean(text string, limit int) string {
	runes := []rune(safetext.Line(text[:min(len(text), 4*limit+4)]))
	if len(runes) > limit {
		runes = append(runes[:limit-1], '…')
	}
	return string(runes)
}

// decodePoint reads base64 of little-endian doubles, or arrays of numbers nested to any depth.
func decodePoint(text []byte) ([]float64, error) {
	var values []float64
	if text[0] == '"' {
		data, err := base64.StdEncoding.AppendDecode(nil, bytes.ReplaceAll(bytes.Trim(text, `"`), []byte(`\/`), []byte("/")))
		if err != nil || len(data)%8 != 0 {
			return nil, errors.New("its point is not base64 of doubles")
		}
		values = make([]float64, len(data)/8)
		for i := range values {
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
		return values, nil
	}
	for field := range bytes.SplitSeq(text, []byte{','}) {
		number := string(bytes.Trim(field, "[] \t\""))
		value, err := strconv.ParseFloat(number, 64)
		if number == "null" {
			value = math.NaN()
		} else if err != nil {
			return nil, errors.New("its point is not an array of numbers")
		}
		values = append(values, value)
	}
	return values, nil
}
