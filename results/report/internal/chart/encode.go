package chart

import (
	"bytes"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// dotsPerInch is what journals ask of a bitmap.
const dotsPerInch = 300

// SVG writes the chart with its text as text.
func (c *Chart) SVG(w io.Writer) error {
	canvas := vgsvg.New(c.size())
	c.draw(canvas)
	var out bytes.Buffer
	if _, err := canvas.WriteTo(&out); err != nil {
		return err
	}
	// Arial and Helvetica have the same widths, for readers who lack the font.
	const family = `style="font-family:Liberation Sans`
	_, err := w.Write(bytes.ReplaceAll(out.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")))
	return err
}

// PDF writes the chart with its font embedded.
func (c *Chart) PDF(w io.Writer) error {
	canvas := newPDFCanvas(c.size())
	c.draw(canvas)
	return canvas.output(w)
}

// PNG writes the chart as a bitmap.
func (c *Chart) PNG(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(c.size()), vgimg.UseDPI(dotsPerInch))
	c.draw(canvas)
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, canvas.Image())
}
