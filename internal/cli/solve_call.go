package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/geotune/geotune/internal/dataset"
	"github.com/geotune/geotune/internal/dataset/store"
	"github.com/geotune/geotune/internal/parent"
	"github.com/geotune/geotune/internal/remedy"
)

// solveCall is the solve command, on files that come in the frame's data.
type solveCall struct {
	Args  []string `json:"args"`
	Files []struct {
		Name string `json:"name"`
		Size int    `json:"size"`
	} `json:"files"`
	LastStep bool `json:"last_step"`
}

// solveReply precedes the answer's values, and then their imaginary parts if it is complex.
type solveReply struct {
	Kind     string        `json:"kind"`
	Report   solveReport   `json:"report"`
	Shape    []int         `json:"shape"`
	Complex  bool          `json:"complex"`
	Warnings []string      `json:"warnings"`
	Remedies []remedy.Args `json:"remedies"`
}

// solveRefusal differs from other refusals in listing the flags that its message recommends.
type solveRefusal struct {
	Kind     string        `json:"kind"`
	Message  string        `json:"message"`
	Remedies []remedy.Args `json:"remedies"`
}

// serveSolve answers a call with one frame. Bad flags or data are no error of its own.
func serveSolve(ctx context.Context, link *parent.Link, frame parent.Frame) error {
	var reply solveReply
	var values []byte
	err := solveFrame(ctx, frame, func(s solution) error {
		reply = newSolveReply(s)
		filled, err := s.answer.Filled()
		values = slices.Concat(store.Bytes(filled.Values), store.Bytes(filled.Imag))
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return parent.Send(link, solveRefusal{Kind: "unsolved", Message: err.Error(), Remedies: remedy.Of(err)}, nil)
	}
	return parent.Send(link, reply, values)
}

func solveFrame(ctx context.Context, frame parent.Frame, deliver func(solution) error) error {
	var call solveCall
	if err := json.Unmarshal(frame.Text, &call); err != nil {
		return fmt.Errorf("the solve call is malformed: %w", err)
	}
	memory := new(dataset.Memory)
	rest := frame.Data
	for _, file := range call.Files {
		if file.Size < 0 || file.Size > len(rest) {
			return errors.New("the sizes of the solve call's files do not fit its data")
		}
		memory.Add(file.Name, rest[:file.Size:file.Size])
		rest = rest[file.Size:]
	}
	var f solveFlags
	cmd := f.command()
	cmd.SetContext(ctx)
	cmd.SetErr(io.Discard)
	if err := cmd.ParseFlags(call.Args); err != nil {
		return err
	}
	f.source.Read.Memory = memory
	f.options.LastStep = call.LastStep
	return f.solve(cmd, cmd.Flags().Args(), deliver)
}

func newSolveReply(s solution) solveReply {
	doubts := slices.DeleteFunc(slices.Clone(s.notes), func(n remedy.Note) bool { return !n.IsWarning() })
	warnings := remedy.Strings(append(doubts, s.answer.Warnings...))
	if shortfall := s.shortfall(); shortfall != nil {
		warnings = append(warnings, shortfall.Error())
	}
	return solveReply{
		Kind: "solved", Report: s.report(), Shape: s.answer.Shape, Complex: s.answer.Imag != nil,
		Warnings: warnings, Remedies: remedy.Join(doubts, "").Remedies(),
	}
}
