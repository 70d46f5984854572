package plugin

import (
	"context"
	"image"
	"testing"

	"flowrestore/internal/picture/raster"
	"flowrestore/internal/picture/testkit"
)

// BenchmarkTasks is for profiles: go test ./plugin -run - -bench Tasks/dejpeg -cpuprofile FILE.
// The figures in the manual come from make bench.
func BenchmarkTasks(b *testing.B) {
	const width, height = 2400, 1600
	cell := testkit.Photo(b, "coffee", image.Rect(0, 0, 600, 400))
	large := func(m *Image) *Image {
		return testkit.Paint(width*m.Width/cell.Width, height*m.Height/cell.Height, 3, U8, func(x, y, c int) float32 {
			return testkit.At(m, raster.Mirror(x, m.Width), raster.Mirror(y, m.Height), c)
		})
	}
	clean := large(cell)
	holes := map[string]*Image{"mask": maskOf(clean, func(x, y int) bool { return raster.Hash(uint64(y*width+x))&1 == 0 })}
	for _, c := range []struct {
		name, task string
		damage     []string
		images     map[string]*Image
	}{
		{name: "denoise", task: "denoise", damage: []string{"denoise noise=25"}},
		{name: "auto", task: "auto", damage: []string{"denoise noise=8", "dejpeg quality=30"}},
		{name: "double", task: "upscale", damage: []string{"upscale"}},
		{name: "quadruple", task: "upscale scale=4", damage: []string{"upscale scale=4"}},
		{name: "dejpeg", task: "dejpeg", damage: []string{"dejpeg quality=30"}},
		{name: "inpaint", task: "inpaint steps=4", images: holes},
		{name: "deblur", task: "deblur gaussian=1.6", damage: []string{"deblur gaussian=1.6 noise=2.55"}},
		{name: "shake", task: "deblur motion=15 angle=30", damage: []string{"deblur motion=15 angle=30 noise=2.55"}},
		{name: "dust", task: "dust"},
		{name: "colorize", task: "colorize"},
	} {
		b.Run(c.name, func(b *testing.B) {
			request := Request{Image: cell, Task: c.task, Images: c.images}
			for _, task := range c.damage {
				request.Image = damaged(request.Image, task)
			}
			request.Image = large(request.Image)
			for b.Loop() {
				must(Restore(context.Background(), request))
			}
			b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/(width*height/1e6), "s/MP")
		})
	}
}
