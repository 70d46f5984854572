package task

import (
	"context"
	"fmt"
	"math"

	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/network"
	"flowrestore/internal/numeric/kernel"
	"flowrestore/internal/picture/raster"
	"flowrestore/operators"
)

var deblurRow = row{Task: Task{Name: "deblur", Label: "Deblur", Help: "Undo softness, missed focus or camera shake.",
	Params: []Param{
		{Name: "gaussian", Label: "Softness", Help: "The sigma of a Gaussian blur, in pixels.",
			Min: 0, Max: 20, Default: 1, Optional: true, Estimated: true, Group: "blur"},
		{Name: "defocus", Label: "Defocus", Help: "The radius of an out-of-focus disc, in pixels.",
			Min: 0.5, Max: 60, Default: 2, Optional: true, Group: "blur"},
		{Name: "motion", Label: "Motion", Help: "The length of a straight motion blur, in pixels.",
			Min: 1, Max: 200, Default: 7, Optional: true, Group: "blur"},
		{Name: "angle", Label: "Angle", Help: "The motion's direction, in degrees anticlockwise from horizontal.",
			Min: -360, Max: 360, Needs: "motion"},
		{Name: "kernel", Label: "Kernel", Help: "A grey image of how one point of light was spread, centred in it.",
			Type: ImageParam, Optional: true, OwnSize: true, Group: "blur"},
		noiseParam, photonsParam,
		{Name: "refine", Label: "Refine", Help: "Whether to adjust a given softness, defocus or motion where the photo plainly fits better.",
			Type: ChoiceParam, Choices: []string{"yes", "no"}},
		{Name: "look-at", Label: "Look at", Help: "White where the blur should be measured, such as on the subject.",
			Type: ImageParam, Optional: true, Marks: true, Selection: true},
		strengthParam, detailModelParam,
	}, Finds: "kernel",
}, check: checkDeblur, prepare: prepareDeblur, degrade: degradeDeblur}

// Shares for tempered: of an estimated softness, whose shape is a guess, and of a blur that is
// given for a sharp photo.
const guessTempering, sharpTempering = 0.15, 0.4

// doubtfulStreak is the confidence below which a given motion is warned of.
const doubtfulStreak = 0.15

func checkDeblur(s settings, _ Image, _ *network.Manifest) error {
	_, _, err := s.givenBlur()
	return err
}

func prepareDeblur(ctx context.Context, j *step) (plan, error) {
	d := j.deblurring()
	p, err := d.choose(ctx)
	return p.noting(d.noise.figures()), err
}

// choose settles on the blur to undo.
func (d deblurring) choose(ctx context.Context) (plan, error) {
	given, named, err := d.givenBlur()
	if err != nil {
		return plan{}, err
	}
	if d.scene == nil && d.has("look-at") && !named {
		return leftAlone("the part to look at is too small to measure a blur in; mark at least %[1]dx%[1]d pixels", blur.LeastView), nil
	}
	if !named {
		return d.blind(ctx)
	}
	if given.Kind == blur.Shake || d.scene == nil || d.values["refine"] == "no" {
		return d.plan(given.Kernel(), blurInWords(given)), nil
	}
	used := d.scene.Refine(ctx, given)
	k, words := used.Kernel(), blurInWords(used)
	if used != given {
		words += " (refined from " + sizeInWords(given) + ")"
	}
	if d.scene.RulesOut(used) {
		k, words = tempered(k, sharpTempering), "only part of "+words+", which the photo is too sharp for"
	}
	p := d.planFound(k, words).noting(blurFigures(used))
	if used.Kind == blur.Motion && d.scene.Confidence(used) < doubtfulStreak {
		p.warnings = append(p.warnings, "the photo does not bear out that motion, so the result may have stripes; "+
			"try another length or angle, or give neither to have the blur measured")
	}
	return p, ctx.Err()
}

// blind finds the blur, and undoes it.
func (d deblurring) blind(ctx context.Context) (plan, error) {
	const advice = "give gaussian, defocus, motion or kernel"
	found, reason := blur.Blur{Kind: blur.Unsure}, "it is too small to measure a blur in; "+advice
	if d.scene != nil {
		var err error
		if found, err = d.scene.Find(ctx); err != nil {
			return plan{}, err
		}
		// Softness leaves no troughs to go by, so the network's reading of the whole photo has a say too.
		if found.Kind == blur.Soft && !d.has("look-at") && d.reading().Soft < 1-likely {
			found = blur.Blur{Kind: blur.Sharp}
		}
		reason = "no one blur explains it; give look-at to measure a part, or " + advice
	}
	var p plan
	switch {
	case found.Kind == blur.Unsure && (d.scene != nil || !d.noiseIsGiven()):
		p = leftAlone("%s", reason)
	case found.Kind == blur.Sharp && !d.noiseIsGiven():
		p = leftAlone("no blur was found; if it is blurred, %s", advice)
	case found.Kind == blur.Soft:
		p = d.planFound(tempered(found.Kernel(), guessTempering), blurInWords(found)+" (measured)")
	default:
		p = d.planFound(found.Kernel(), blurInWords(found)+" (measured)")
	}
	if found.Confidence > 0 && found.Confidence < blur.Sure {
		p.warnings = append(p.warnings, "the blur that was measured is doubtful; look for stripes or doubled edges, and if there are any, give look-at")
	}
	return p.noting(blurFigures(found)), nil
}

// shakeOrDefocus returns the photo's blur if that is plainly shake or a wide defocus, and else a Sharp one.
// It is unexplained if it seems to be such a blur, but none was found that can be trusted.
func (j *step) shakeOrDefocus(ctx context.Context) (d deblurring, b blur.Blur, unexplained bool, err error) {
	if d = j.deblurring(); d.scene == nil {
		return d, b, false, nil
	}
	b, plain, err := d.scene.FindPlain(ctx)
	if doubtful := b.Confidence < blur.Sure && j.reading().Soft < 1-likely; !plain || doubtful || err != nil {
		return d, blur.Blur{}, b.Kind == blur.Unsure, err
	}
	return d, b, false, nil
}

// tempered leaves a share of the kernel's light in place. That limits the gain, so that a wrong
// blur oversharpens, and does not draw a maze.
func tempered(k *raster.Planes, share float64) *raster.Planes {
	k.Scale(float32(1-share)).Row(0, 0)[-k.Rect.Min.X] += float32(share)
	return k
}

// givenBlur returns the blur that the parameters describe, if they name one.
func (s settings) givenBlur() (b blur.Blur, named bool, err error) {
	switch {
	case s.has("gaussian"):
		b = blur.Blur{Kind: blur.Soft, Size: s.number("gaussian")}
	case s.has("defocus"):
		b = blur.Blur{Kind: blur.Defocus, Size: s.number("defocus")}
	case s.has("motion"):
		b = blur.Blur{Kind: blur.Motion, Size: s.number("motion"), Angle: s.number("angle")}
	case s.has("kernel"):
		b.Kind = blur.Shake
		b.Taps, err = kernelOf(s.images["kernel"])
	}
	return b, b.Kind != blur.Sharp, err
}

// blurFigures gives a blur under the names of the parameters that could give it.
func blurFigures(b blur.Blur) figures {
	switch b.Kind {
	case blur.Sharp, blur.Soft:
		return figures{"gaussian": b.Size}
	case blur.Defocus:
		return figures{"defocus": b.Size}
	case blur.Motion:
		return figures{"motion": b.Size, "angle": b.Angle}
	case blur.Shake:
		return figures{"shake": float64(kernel.Span(b.Taps))}
	}
	return nil
}

func blurInWords(b blur.Blur) string {
	name := map[blur.Kind]string{blur.Soft: "a softness", blur.Defocus: "a defocus", blur.Motion: "a motion", blur.Shake: "a shake"}[b.Kind]
	if name == "" {
		return "no blur"
	}
	return name + " of " + sizeInWords(b)
}

func sizeInWords(b blur.Blur) string {
	switch b.Kind {
	case blur.Shake:
		return fmt.Sprintf("%d pixels", kernel.Span(b.Taps))
	case blur.Motion:
		return fmt.Sprintf("%.3g pixels at %g degrees", b.Size, math.Round(10*b.Angle)/10)
	}
	return fmt.Sprintf("%.3g pixels", b.Size)
}

func degradeDeblur(j *step, x *raster.Planes) (*raster.Planes, error) {
	given, named, err := j.givenBlur()
	if err != nil {
		return nil, err
	}
	if !named {
		return nil, badArgument("say which blur to apply: give gaussian, defocus, motion or kernel")
	}
	operator := operators.NewBlur(given.Kernel(), x.Rect, x.Rect, x.Threads)
	return operator.Apply(x.Mirrored(operator.Domain())), nil
}
