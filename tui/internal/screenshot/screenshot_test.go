package screenshot

import (
	"bytes"
	"encoding/xml"
	"image/color"
	"image/png"
	"strings"
	"testing"
)

func TestAnSVGHoldsTheFrameAsText(t *testing.T) {
	var out bytes.Buffer
	if err := Write(&out, "s.svg", "\x1b[1m</text><script>&\x1b[0m\nη2=数", false); err != nil {
		t.Fatal(err)
	}
	var svg struct {
		Texts []string `xml:"text"`
	}
	if err := xml.Unmarshal(out.Bytes(), &svg); err != nil || strings.Join(svg.Texts, "|") != "</text><script>&|η2=数" {
		t.Errorf("got %q (%v)", svg.Texts, err)
	}
}

func TestAPNGHasTheFramesColours(t *testing.T) {
	var out bytes.Buffer
	if err := Write(&out, "s.png", "a\x1b[48;5;196m \x1b[0m\x1b[38;5;46m█\x1b[0m", true); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	for column, want := range map[int]color.RGBA{-1: {255, 255, 255, 255}, 1: {255, 0, 0, 255}, 2: {0, 255, 0, 255}} {
		if got := color.RGBAModel.Convert(picture.At(border+column*cellWidth+3, border+3)); got != want {
			t.Errorf("column %d is %v", column, got)
		}
	}
}
