package pixels

// Weaken takes a row of interleaved samples back towards what it was, and keeps only a share of the change.
// A sample that was not finite keeps its new value, unless the share is 0.
func Weaken(line, old []float32, channels int, share float32) {
	if share == 0 {
		copy(line, old)
		return
	}
	for i := 0; i < len(line); i += channels {
		now, was, ofColour := line[i:][:channels], old[i:][:channels], share
		if alpha := channels - 1; channels%2 == 0 && now[alpha] > was[alpha] && was[alpha] >= 0 {
			// The colour of what was transparent counts for less.
			ofColour = share * now[alpha] / (was[alpha] + share*(now[alpha]-was[alpha]))
		}
		for c, v := range was {
			part := ofColour
			if channels%2 == 0 && c == channels-1 {
				part = share
			}
			if v-v == 0 {
				now[c] = v + part*(now[c]-v)
			}
		}
	}
}
