package chart

import (
	"bytes"
	"image"
	"image/png"
	"io"
	"slices"
	"strings"
	"sync"

	"git.sr.ht/~sbinet/gg"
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
	mend := strings.NewReplacer(family, family+",Arial,Helvetica,sans-serif",
		// gonum misnames the PNG that it embeds, and does not let it stretch.
		`xlink:href="data:image/jpg`, `preserveAspectRatio="none" xlink:href="data:image/png`)
	_, err := mend.WriteString(w, out.String())
	return err
}

// PDF writes the chart with its font embedded.
func (c *Chart) PDF(w io.Writer) error {
	canvas := newPDFCanvas(c.size())
	c.draw(canvas)
	return canvas.output(w)
}

// pixels keeps the memory of bitmaps, which costs more to get than to draw on.
var pixels = sync.Pool{New: func() any { return new([]byte) }}

// PNG writes the chart as a bitmap.
func (c *Chart) PNG(w io.Writer) error {
	width, height := c.size()
	bounds := image.Rect(0, 0, int(width.Dots(dotsPerInch)+0.5), int(height.Dots(dotsPerInch)+0.5))
	memory, size := pixels.Get().(*[]byte), 4*bounds.Dx()*bounds.Dy()
	defer pixels.Put(memory)
	*memory = slices.Grow((*memory)[:0], size)[:size]
	bitmap := &image.RGBA{Pix: *memory, Stride: 4 * bounds.Dx(), Rect: bounds}
	// Given no context, vgimg would make one on a copy of the bitmap.
	context := gg.NewContextForRGBA(bitmap)
	context.SetLineCapButt()
	context.InvertY()
	c.draw(vgimg.NewWith(vgimg.UseImageWithContext(bitmap, context), vgimg.UseDPI(dotsPerInch)))
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(w, bitmap)
}
