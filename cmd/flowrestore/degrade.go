package main

import (
	"context"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile"
	"flowrestore/cmd/flowrestore/internal/synth"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/pixels"
	"flowrestore/plugin"
)

// generator is a flag that makes up one of a task's images.
type generator struct {
	task, param, flag, help string
	least, most             float64
	draw                    func(value float64, clean *plugin.Image, rng *rand.Rand) *plugin.Image
}

var generators = []generator{
	{"deblur", "kernel", "shake", "A random camera shake that fits in `N` pixels.", 3, 255,
		func(size float64, _ *plugin.Image, rng *rand.Rand) *plugin.Image {
			k := kernel.Shake(int(size), 1, rng)
			m := pixels.New(k.Rect.Dx(), k.Rect.Dy(), 1, plugin.U16)
			k.Scale(1 / slices.Max(k.Pix))
			for y := range m.Height {
				pixels.Store(m, 0, y, k.Row(0, k.Rect.Min.Y+y))
			}
			return m
		}},
	{"inpaint", "mask", "random", "Take out this `SHARE` of the pixels, at random.", 0, 1,
		func(share float64, m *plugin.Image, rng *rand.Rand) *plugin.Image {
			return synth.Scattered(m.Width, m.Height, share, rng)
		}},
	{"inpaint", "mask", "box", "Take out a square of `N` pixels, in the middle.", 1, pixels.MaxSide,
		func(side float64, m *plugin.Image, _ *rand.Rand) *plugin.Image {
			return synth.Box(m.Width, m.Height, int(side))
		}},
	{"inpaint", "mask", "strokes", "Take out `N` free-form strokes.", 1, 1000,
		func(count float64, m *plugin.Image, rng *rand.Rand) *plugin.Image {
			return synth.Strokes(m.Width, m.Height, int(count), rng)
		}},
}

func damages(p plugin.Param) bool {
	return p.Name == "seed" || p.Name == "mask-fills" || !p.Advanced && p.Name != "lookahead-map" && !slices.Contains([]string{"hints", "width", "height", "refine", "look-at", "amount", "strength", "keep-grain", "sharpen"}, p.Name)
}

func degrade(ctx context.Context, args []string, c console) error {
	o, err := newOptions("degrade TASK INPUT... [-o FILE | -o FOLDER/] [flags]", args, damages, c)
	if err != nil {
		return err
	}
	o.task.Help = "Do to a clean photo the damage that " + o.task.Name + " undoes."
	for _, g := range generators {
		if g.task == o.task.Name {
			o.number(g.flag, "", 0, g.help+" The "+g.param+" is saved beside the output.")
		}
	}
	o.addOutputFlags()
	inputs, err := o.parse(args, c)
	if err != nil {
		return err
	}
	chosen, value, err := o.generator()
	if err != nil {
		return err
	}
	items, err := o.items(inputs, "degraded", c)
	if err != nil {
		return err
	}
	if chosen != nil && o.output == imagefile.Standard {
		return badUsage("--%s saves its %s beside the output, so -o must name a file", chosen.flag, chosen.param)
	}
	if err := o.load(0); err != nil {
		return err
	}
	seed, _ := strconv.ParseFloat(o.value("seed"), 64)
	return o.each(ctx, items, []string{"degrade"}, c, func(it item, file *imagefile.File) (*plugin.Image, error) {
		if chosen == nil {
			return plugin.Degrade(o.request(file, 0))
		}
		drawn := chosen.draw(value, file.Image, rand.New(rand.NewPCG(uint64(seed), 0)))
		if o.images[chosen.param] = drawn; chosen.param == "mask" {
			_ = o.flags.Set("mask-fills", "white") // The flag is there, and takes any text.
		}
		damaged, err := plugin.Degrade(o.request(file, 0))
		if err != nil || it.page > 1 {
			return damaged, err
		}
		path := strings.TrimSuffix(it.output, filepath.Ext(it.output)) + "-" + chosen.param + ".png"
		return damaged, o.write(ctx, path, drawn)
	})
}

// generator returns the one that the flags ask for, if any, and its value.
func (o *options) generator() (chosen *generator, value float64, err error) {
	for _, g := range generators {
		if !o.flags.Changed(g.flag) {
			continue
		}
		if chosen != nil || o.flags.Changed(g.param) {
			return nil, 0, badUsage("--%s and another flag both give the %s: give only one", g.flag, g.param)
		}
		if value = float64(*o.flags.Lookup(g.flag).Value.(*number)); !(value >= g.least && value <= g.most) {
			return nil, 0, badUsage("--%s is %g, but must be from %g to %g", g.flag, value, g.least, g.most)
		}
		chosen = &g
	}
	return chosen, value, nil
}
