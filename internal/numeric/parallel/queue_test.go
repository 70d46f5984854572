package parallel

import (
	"context"
	"errors"
	"slices"
	"testing"
)

func TestAQueueHandsOutEachIndexOnce(t *testing.T) {
	seen := make([]int, 100)
	err := Queue(t.Context(), 3, len(seen), func(_ context.Context, _, i int) error {
		seen[i]++
		return nil
	})
	if err != nil || slices.Min(seen) != 1 || slices.Max(seen) != 1 {
		t.Errorf("got %v, and %v", seen, err)
	}
}

func TestAQueuesFirstErrorStopsTheOtherWorker(t *testing.T) {
	broken := errors.New("broken")
	err := Queue(t.Context(), 2, 100, func(ctx context.Context, _, i int) error {
		if i == 1 {
			return broken
		}
		if i > 1 {
			t.Errorf("%d was begun after the error", i)
		}
		<-ctx.Done()
		return ctx.Err()
	})
	if !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}
