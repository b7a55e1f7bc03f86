package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/geotune/geotune/internal/linalg"
	"github.com/geotune/geotune/internal/parent"
)

// parentFlag comes first on the command line of a geotune that another process
// has started, to call it. It is for programs, so --help leaves it out.
const parentFlag = "--parent"

// call is the JSON of the frame that begins a call.
type call struct {
	Version   int                `json:"version"`
	Objective parent.Declaration `json:"objective"`
	// Of minimize.
	parent.Settings
	// Of main: the words that start the script, and its arguments.
	Command []string `json:"command"`
	Args    []string `json:"args"`
}

// notice is a frame with nothing but a kind, and perhaps a message.
type notice struct {
	Kind    string `json:"kind"`
	Message string `json:"message,omitempty"`
}

// answerCalls serves the parent until it stops, or until its call of main ends. It returns the exit code.
func answerCalls(ctx context.Context, pipes string, stdout, stderr io.Writer) int {
	ctx, link, err := parent.Open(ctx, pipes)
	if err != nil {
		fmt.Fprintln(stderr, "geotune:", err)
		return exitUsage
	}
	for {
		frame, more := link.Next(ctx)
		if !more {
			break
		}
		code, err := answerCall(ctx, link, frame, stdout, stderr)
		if err != nil && ctx.Err() == nil {
			refuse(link, err)
		} else if frame.Kind == "main" {
			return code
		}
	}
	if cause := context.Cause(ctx); !errors.Is(cause, parent.ErrStopped) && !errors.Is(cause, context.Canceled) {
		refuse(link, cause)
		return exitData
	}
	return 0
}

func refuse(link *parent.Link, err error) {
	_ = parent.Send(link, notice{"refusal", err.Error()}, nil) // a parent that has gone needs no answer
}

func answerCall(
	ctx context.Context, link *parent.Link, frame parent.Frame, stdout, stderr io.Writer,
) (code int, err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("internal error: %v. This is a bug: please report it", p)
		}
	}()
	var c call
	if err := errors.Join(json.Unmarshal(frame.Text, &c), linalg.CheckPath()); err != nil {
		return 0, err
	}
	if c.Version != parent.Version {
		return 0, fmt.Errorf("this geotune speaks version %d of the frames, and its caller %d: "+
			"install the two together", parent.Version, c.Version)
	}
	switch frame.Kind {
	case "minimize":
		objective, err := parent.NewObjective(link, c.Objective, frame.Data)
		if err != nil {
			return 0, err
		}
		return 0, objective.Minimize(ctx, c.Settings)
	case "solve":
		return 0, serveSolve(ctx, link, frame)
	case "main":
		objective, err := parent.NewObjective(link, c.Objective, frame.Data)
		if err != nil {
			return 0, err
		}
		s := &script{objective: objective, link: link}
		return s.main(ctx, c, stdout, stderr), nil
	}
	return 0, fmt.Errorf("this geotune has no call %q: upgrade it", frame.Kind)
}
