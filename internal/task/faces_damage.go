package task

import (
	"context"

	"flowrestore/internal/faces"
	"flowrestore/internal/picture/pixels"
)

// faceDamages measures a photo at the sizes at which its faces are restored.
type faceDamages struct {
	*step
	measured map[int]mix // by reduction
}

// at returns the damage that a face has, and the reduction of the photo in whose pixels that is told.
func (j faceDamages) at(ctx context.Context, face faces.Frame) (m mix, reduction int, err error) {
	// The network learnt damage with the eyes up to this far apart.
	const widestEyes, leastEyes = 80, 20
	for reduction = 1; face.Eyes() > widestEyes*float64(reduction); {
		reduction *= 2
	}
	m, err = j.reducedBy(ctx, reduction)
	// Reducing makes grain crisp, which can hide a blur that is plain at full size.
	if whole, _ := j.reducedBy(ctx, 1); whole.soft && whole.Softness > m.Softness*float64(reduction) {
		m.Softness = whole.Softness / float64(reduction)
	}
	if err != nil || face.Eyes() < 2*leastEyes*float64(reduction) {
		return m, reduction, err
	}
	// The estimator takes a blur of over 3 pixels for less, or for none. It shows at half the size.
	const plain, wider = 1.5, 1.5
	half, err := j.reducedBy(ctx, 2*reduction)
	if half.soft && half.Softness > plain && 2*half.Softness > wider*m.Softness {
		return half, 2 * reduction, err
	}
	return m, reduction, err
}

func (j faceDamages) reducedBy(ctx context.Context, n int) (mix, error) {
	if m, done := j.measured[n]; done {
		return m, nil
	}
	small := *j.step
	if n > 1 {
		picture, err := reducedCopy(ctx, j.source, n)
		if err != nil {
			return mix{}, err
		}
		small.photo = look(ctx, j.models, input{image: picture, own: pixels.Bounds(picture)}, evening{})
	}
	j.measured[n] = small.mix()
	return j.measured[n], small.unread
}
