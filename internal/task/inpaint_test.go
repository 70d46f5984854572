package task

import (
	"testing"

	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/testkit"
)

func TestInpaintWorkFollowsTheHole(t *testing.T) {
	m, mask := pixels.New(3000, 2000, 1, pixels.U8), pixels.New(3000, 2000, 1, pixels.U8)
	mask.Pix[100*3000+100], mask.Pix[900*3000+800] = 255, 255
	s := settings{task: &inpaintRow, images: map[string]*Image{"mask": mask}}
	j := newStep(t.Context(), s, inputOf(Request{Image: m}), workers{models: testkit.Models(t)}, pixels.Bounds(m))
	p, err := prepareInpaint(t.Context(), j)
	if err != nil {
		t.Fatal(err)
	}
	work := tiled{j, p}
	if tiles := work.tiles(work.layout(WindowSide), j.bounds); len(tiles) != 2 || tiles[0].Dx() > 16 || tiles[1].Dy() > 16 {
		t.Errorf("two specks are worked on as %v", tiles)
	}
}
