package task

import (
	"testing"

	"flowrestore/internal/picture/pixels"
)

func TestInpaintWorkFollowsTheHole(t *testing.T) {
	m, mask := pixels.New(3000, 2000, 1, pixels.U8), pixels.New(3000, 2000, 1, pixels.U8)
	mask.Pix[100*3000+100], mask.Pix[900*3000+800] = 255, 255
	j, network := prepared(t, Request{Image: m, Task: "inpaint", Images: map[string]*Image{"mask": mask}})
	if tiles := j.tiles(j.layout(network), j.bounds); len(tiles) != 2 || tiles[0].Dx() > 16 || tiles[1].Dy() > 16 {
		t.Errorf("two specks are worked on as %v", tiles)
	}
}
