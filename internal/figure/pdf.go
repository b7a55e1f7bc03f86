package figure

import (
	"bytes"
	"image"
	"image/color"
	"io"
	"math"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas stands in for gonum's vgpdf, whose text is limited to code page
// 1252 and so has no Greek. It draws only straight lines and text.
//
// fpdf measures y downwards from the top of the page, and vg upwards from the
// bottom, so each point is flipped on its way in.
type pdfCanvas struct {
	doc         *fpdf.Fpdf
	size        vg.Point
	fonts       map[string]bool
	translucent bool // the present colour
}

func newPDF(size vg.Point) *pdfCanvas {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: size.X.Points(), Ht: size.Y.Points()}})
	doc.SetCreator("geotune", false)
	doc.AddPage()
	doc.SetLineJoinStyle("round")
	doc.TransformBegin()
	return &pdfCanvas{doc: doc, size: size, fonts: map[string]bool{}}
}

func (c *pdfCanvas) flip(p vg.Point) (x, y float64) { return p.X.Points(), (c.size.Y - p.Y).Points() }

func (c *pdfCanvas) Size() (w, h vg.Length)   { return c.size.X, c.size.Y }
func (c *pdfCanvas) SetLineWidth(w vg.Length) { c.doc.SetLineWidth(w.Points()) }
func (c *pdfCanvas) Push()                    { c.doc.TransformBegin() }
func (c *pdfCanvas) Pop()                     { c.doc.TransformEnd() }
func (c *pdfCanvas) Stroke(p vg.Path)         { c.path(p, "D") }
func (c *pdfCanvas) Fill(p vg.Path)           { c.path(p, "F") }
func (c *pdfCanvas) Scale(x, y float64)       { c.doc.Transform(fpdf.TransformMatrix{A: x, D: y}) }

func (c *pdfCanvas) Translate(p vg.Point) {
	c.doc.Transform(fpdf.TransformMatrix{A: 1, D: 1, E: p.X.Points(), F: p.Y.Points()})
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.doc.Transform(fpdf.TransformMatrix{A: cos, B: sin, C: -sin, D: cos})
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	points := make([]float64, len(pattern))
	for i, length := range pattern {
		points[i] = length.Points()
	}
	c.doc.SetDashPattern(points, offset.Points())
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	if ink == nil {
		ink = color.Black
	}
	straight, _ := color.NRGBAModel.Convert(ink).(color.NRGBA)
	r, g, b := int(straight.R), int(straight.G), int(straight.B)
	// A figure with no bands has no transparency, which some publishers forbid.
	if translucent := straight.A < 0xff; translucent || c.translucent {
		c.doc.SetAlpha(float64(straight.A)/0xff, "Normal")
		c.translucent = translucent
	}
	c.doc.SetDrawColor(r, g, b)
	c.doc.SetFillColor(r, g, b)
	c.doc.SetTextColor(r, g, b)
}

func (c *pdfCanvas) path(p vg.Path, operation string) {
	for _, part := range p {
		switch part.Type {
		case vg.MoveComp:
			c.doc.MoveTo(c.flip(part.Pos))
		case vg.LineComp:
			c.doc.LineTo(c.flip(part.Pos))
		case vg.ArcComp: // only dots are round, and they are too small to show their corners
			const sides = 24
			for i := 1; i <= sides; i++ {
				sin, cos := math.Sincos(part.Start + part.Angle*float64(i)/sides)
				c.doc.LineTo(c.flip(part.Pos.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(part.Radius))))
			}
		case vg.CloseComp:
			c.doc.ClosePath()
		default:
			c.doc.SetErrorf("curved paths cannot be drawn in a PDF")
		}
	}
	c.doc.DrawPath(operation)
}

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.doc.SetErrorf("images cannot be drawn in a PDF")
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	name := face.Name()
	if !c.fonts[name] {
		var source bytes.Buffer
		_, err := face.Face.WriteSourceTo(nil, &source)
		c.doc.SetError(err)
		c.doc.AddUTF8FontFromBytes(name, "", source.Bytes())
		c.fonts[name] = true
	}
	c.doc.SetFont(name, "", face.Font.Size.Points())
	x, y := c.flip(at)
	c.doc.Text(x, y, text)
}

// WriteTo ends the document. It does not count the bytes.
func (c *pdfCanvas) WriteTo(w io.Writer) (int64, error) {
	c.doc.TransformEnd()
	return 0, c.doc.Output(w)
}
