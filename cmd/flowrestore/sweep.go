package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/cmd/flowrestore/internal/sheet"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/score"
	"flowrestore/plugin"
)

// A sheet shows at most this many pixels a side, at 100%, from the middle of each result.
const panelSide = 768

// point is a result's place on the distortion-perception plane.
type point struct{ t, psnr, gap float64 }

func sweep(ctx context.Context, args []string, c console) error {
	o, err := newOptions("sweep TASK INPUT [-o FOLDER] [--clean FILE] [flags]", args, everyParam, c)
	if err != nil {
		return err
	}
	o.task.Help = "Restore at several values of t, and write STEM-sheet.png. With --clean, also write\nSTEM-plot.png and STEM-sweep.csv: distortion against perception."
	o.addThenFlag()
	list := o.flags.StringSliceP("lookahead", "t", []string{"0", "0.25", "0.5", "0.75", "1"}, "The values of t. (`LIST`)")
	cleanPath := o.flags.String("clean", "", "The undamaged photo, to score against. (`FILE`)")
	o.flags.StringVarP(&o.output, "output", "o", "", "Where to write. Left out: beside the input. (`FOLDER`)")
	inputs, err := o.parse(args, c)
	if err != nil {
		return err
	}
	const mostValues = 21
	if len(inputs) > 1 || len(*list) == 0 || len(*list) > mostValues {
		return badUsage("sweep takes one input and up to %d values of t", mostValues)
	}
	if o.output == imagefile.Standard {
		return badUsage("sweep writes files, so -o must be a folder")
	}
	ts, err := parseLookaheads(*list)
	if err != nil {
		return err
	}
	if err := o.load(0); err != nil {
		return err
	}
	stem := strings.TrimSuffix(filepath.Base(inputs[0]), filepath.Ext(inputs[0]))
	if inputs[0] == imagefile.Standard {
		stem = "stdin"
	}
	stem = filepath.Join(cmp.Or(o.output, filepath.Dir(inputs[0])), stem)
	s := &sweeper{options: o, paths: []string{stem + "-sheet.png"}}
	if *cleanPath != "" {
		s.paths = append(s.paths, stem+"-plot.png", stem+"-sweep.csv")
	}
	if err := s.open(inputs[0], *cleanPath); err != nil {
		return err
	}
	if err := s.run(ctx, ts, c); err != nil {
		return err
	}
	return s.save(ctx, c)
}

type sweeper struct {
	*options
	paths  []string // the sheet's, then the plot's and the table's
	input  *imagefile.File
	clean  *plugin.Image
	bounds image.Rectangle // of the results
	panels []sheet.Panel
	points []point
}

func (s *sweeper) open(input, clean string) (err error) {
	for _, path := range s.paths {
		if err := s.checkFree(path); err != nil {
			return err
		}
	}
	if s.input, err = s.read(input); err != nil {
		return err
	}
	shape, err := plugin.OutputShape(s.request(s.input, 0))
	if s.bounds = pixels.Bounds(&shape); err != nil || clean == "" {
		return err
	}
	file, err := s.read(clean)
	if err != nil {
		return err
	}
	// Reducing drops the last rows and columns if the scale does not divide the size.
	if spare := pixels.Bounds(file.Image).Max.Sub(s.bounds.Max); !spare.In(image.Rect(0, 0, 1, 1).Union(image.Rect(0, 0, shape.Width/s.input.Image.Width, shape.Height/s.input.Image.Height))) {
		return fmt.Errorf("%s is %dx%d but the result is %dx%d", clean, file.Image.Width, file.Image.Height, shape.Width, shape.Height)
	}
	s.clean = pixels.View(file.Image, s.bounds)
	return nil
}

func (s *sweeper) run(ctx context.Context, ts []float64, c console) error {
	engine, err := s.openEngine()
	if err != nil {
		return err
	}
	defer engine.Close()
	s.show("input", s.input.Image)
	for _, t := range ts {
		label := fmt.Sprintf("t=%g", t)
		result, err := restoreShowing(ctx, engine, s.request(s.input, t), label, c)
		if err != nil {
			return err
		}
		if s.clean != nil {
			s.points = append(s.points, point{t, score.PSNR(result, s.clean), score.ContrastGap(result, s.clean)})
			label += fmt.Sprintf("   %.2f dB", s.points[len(s.points)-1].psnr)
		}
		s.show(label, result)
	}
	if s.clean != nil {
		s.show("clean", s.clean)
	}
	return nil
}

// show adds the middle of an image to the sheet. An input of another size shows the same part.
func (s *sweeper) show(label string, m *plugin.Image) {
	side := panelSide * m.Width / s.bounds.Dx()
	size := image.Pt(min(m.Width, side), min(m.Height, side))
	middle := image.Rectangle{Max: size}.Add(pixels.Bounds(m).Max.Sub(size).Div(2))
	s.panels = append(s.panels, sheet.Panel{Label: label, Picture: sheet.Picture(pixels.View(m, middle))})
}

func (s *sweeper) save(ctx context.Context, c console) error {
	writers := []func(io.Writer) error{s.writeSheet, s.writePlot, s.writeTable}
	for i, path := range s.paths {
		if err := s.create(ctx, path, writers[i]); err != nil {
			return err
		}
		c.print("%s\n", path)
	}
	return nil
}

func (s *sweeper) writeSheet(w io.Writer) error {
	columns := len(s.panels)
	if columns > 5 {
		columns = 4
	}
	page, err := sheet.Draw(s.panels, columns)
	if err != nil {
		return err
	}
	return png.Encode(w, page)
}

func (s *sweeper) writePlot(w io.Writer) error {
	var labelled plotter.XYLabels
	for _, p := range s.points {
		labelled.XYs = append(labelled.XYs, plotter.XY{X: 255 * math.Pow(10, -p.psnr/20), Y: p.gap})
		labelled.Labels = append(labelled.Labels, fmt.Sprintf("  t=%g", p.t))
	}
	line, dots, err := plotter.NewLinePoints(labelled.XYs)
	if err != nil {
		return err
	}
	labels, err := plotter.NewLabels(labelled)
	if err != nil {
		return err
	}
	chart := plot.New()
	chart.Title.Text = s.task.Label + ": lower is better on both axes"
	chart.X.Label.Text, chart.Y.Label.Text = "Distortion: RMS error, 0-255", "Perception: contrast gap"
	chart.Add(plotter.NewGrid(), line, dots, labels)
	canvas, err := chart.WriterTo(6*vg.Inch, 4*vg.Inch, "png")
	if err == nil {
		_, err = canvas.WriteTo(w)
	}
	return err
}

func (s *sweeper) writeTable(w io.Writer) error {
	rows := [][]string{{"t", "psnr_db", "contrast_gap"}}
	for _, p := range s.points {
		rows = append(rows, []string{fmt.Sprint(p.t), fmt.Sprintf("%.3f", p.psnr), fmt.Sprintf("%.4f", p.gap)})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
