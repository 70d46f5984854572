package task

import (
	"cmp"
	"context"
	"image"
	"strings"

	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
)

var oldPhotoRow = row{Task: Task{Name: "oldphoto", Label: "Old Photo", Help: "Restore a scanned print: its cracks, dust, fading, grain and softness.",
	Params: []Param{
		partParam("descreen", "Remove texture", "Whether to remove a halftone, or the paper's regular texture."),
		partParam("dust", "Mend cracks and dust", "Whether to find cracks, scratches and specks, and fill them."),
		partParam("defade", "Undo fading", "Whether to undo faded dyes, a colour cast and lost contrast."),
		partParam("clean", "Remove grain and blur", "Whether to undo grain, softness and JPEG artifacts."),
		{Name: "colorize", Label: "Colorize", Help: "Whether to guess the colours of a grey or sepia print.", Type: ChoiceParam, Choices: []string{"no", "yes"}},
		{Name: "scale", Label: "Enlarge", Help: "How many times wider and taller.", Type: IntegerParam, Min: 1, Max: 8, Default: 1},
		marksParam, spareParam, maskFillsParam, strengthParam, keepGrainParam, sharpenParam, facesParam, faceModelParam,
	}, Finds: "mask",
}, check: checkOldPhoto, compose: composeOldPhoto, degrade: undrawn("oldphoto"),
	resize: func(s settings, in Image) (image.Point, error) {
		return pixels.Bounds(&in).Max.Mul(int(s.number("scale"))), nil
	},
	colours: func(s settings) bool { return s.values["colorize"] == "yes" }}

func partParam(name, label, help string) Param {
	return Param{Name: name, Label: label, Help: help, Type: ChoiceParam, Choices: []string{"yes", "no"}}
}

// The parts before the last run once, at this t, so that the slider answers as quickly as it does in auto.
const partsLookahead = 0.5

func checkOldPhoto(s settings, in Image, flowMap *network.Manifest) error {
	switch {
	case s.has("marks") && s.values["dust"] == "no":
		return badArgument("marks means nothing with dust=no")
	case s.values["clean"] == "no" || s.number("scale") > 1:
		return nil
	}
	return needsMixes(s, in, flowMap)
}

// oldPhotoParts are in the order that spares each the faults that would mislead it: dots hide dust, cracks
// would set the white, and grain is measured as strong as it will finally be.
func oldPhotoParts(s settings, models *network.Store) (parts []link) {
	// A good photo has glints that pass for dust, and tones that pass for fading. One plain sign of age vouches for the other.
	var looked, old bool
	isOld := func(ctx context.Context, in input) (bool, error) {
		if looked {
			return old, nil
		}
		signs, err := signsOfAge(ctx, models, pixels.NewSource(in.image, nil, in.linear, models.Threads()))
		looked, old = true, signs != "" || s.has("marks")
		return old, err
	}
	add := func(name string, l link) {
		if s.values[name] != "no" {
			parts = append(parts, l)
		}
	}
	add("descreen", link{settings: s.passedTo(&descreenRow), effort: 0.2}) // Few prints need it.
	add("dust", link{settings: s.passedTo(&dustRow), effort: 1, isOld: isOld, onlyIfOld: true})
	add("defade", link{settings: s.passedTo(&defadeRow), effort: 0.1, isOld: isOld, onlyIfOld: true})
	if s.values["colorize"] == "yes" {
		parts = append(parts, link{settings: s.passedTo(&colorizeRow), effort: 0.3})
	}
	switch enlarge := s.passedTo(&upscaleRow); {
	case s.number("scale") > 1 && s.values["clean"] == "no":
		parts = append(parts, link{settings: enlarge.with("noise", "0"), effort: 1})
	case s.number("scale") > 1:
		parts = append(parts, link{settings: enlarge, effort: 1, isOld: isOld})
	default:
		add("clean", link{settings: s.passedTo(&cleanRow), effort: 1, isOld: isOld})
	}
	for i := range max(len(parts)-1, 0) {
		delete(parts[i].images, "lookahead-map")
	}
	return parts
}

// passedTo returns the settings for a part: all that it takes, except the strength, which is the whole's.
func (s settings) passedTo(task *row) settings {
	part := settings{task: task, values: map[string]string{}, images: map[string]*Image{}, spared: s.spared}
	for _, p := range task.params() {
		if m := s.images[p.Name]; m != nil {
			part.images[p.Name] = m
		} else if s.has(p.Name) && p.Name != strengthParam.Name {
			part.values[p.Name] = s.values[p.Name]
		}
	}
	return part
}

func composeOldPhoto(ctx context.Context, s settings, in input, w workers) (stage, error) {
	parts := oldPhotoParts(s, w.models)
	c, err := prepareChain(ctx, parts, in, between{t: partsLookahead, sample: in.image.Sample}, w)
	if err != nil {
		return stage{}, err
	}
	var done []string
	for _, part := range c.reports {
		if !part.Untouched {
			done = append(done, part.Line)
		}
	}
	c.report = joined(c.reports)
	c.report.Steps, c.report.Line = nil, cmp.Or(strings.Join(done, "; "), leftAloneBecause+"none of the faults that were looked for was found")
	return c.stage, nil
}
