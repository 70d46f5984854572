// Command evidence prints what the estimators measure in pictures, for bench/calibrate.py.
//
// Each line that it reads is a request, and each that it writes is the list of answers to one. Both are JSON.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"

	"github.com/disintegration/imaging"

	"flowrestore/internal/estimate"
	"flowrestore/internal/estimate/blur"
	"flowrestore/internal/estimate/confidence"
	"flowrestore/internal/estimate/frame"
	"flowrestore/internal/estimate/screen"
	"flowrestore/internal/network"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/jfif"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/picture/raster"
)

type request struct {
	Picture   string
	Estimator string  // reading, jpeg, screen or blur
	Guesses   string  // the file that keeps the search for a blur, which takes most of the time
	Noise     float64 // what the search for a blur is told, on the 0-255 scale
}

type answer struct {
	Question confidence.Question `json:"question"`
	Evidence confidence.Evidence `json:"evidence"`
	Size     float64             `json:"size"`
	Round    int                 `json:"round"`
	Kernel   *raster.Planes      `json:"kernel,omitempty"`
}

func main() {
	log.SetFlags(0)
	models, err := network.Open("", onnx.CPU, 1)
	if err != nil {
		log.Fatal(err)
	}
	for in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout); ; {
		var r request
		if err := in.Decode(&r); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			log.Fatal(err)
		}
		answers, err := r.answers(models)
		if err == nil {
			err = out.Encode(append([]answer{}, answers...))
		}
		if err != nil {
			log.Fatalf("%s: %v", r.Picture, err)
		}
	}
}

func (r request) answers(models *network.Store) (all []answer, err error) {
	file, err := imaging.Open(r.Picture)
	if err != nil {
		return nil, err
	}
	rgba := imaging.Clone(file)
	m := pixels.New(rgba.Rect.Dx(), rgba.Rect.Dy(), 3, pixels.U8)
	for i := range m.Pix {
		m.Pix[i] = rgba.Pix[i/3*4+i%3]
	}
	source := pixels.NewSource(m, nil, false, 1)
	switch r.Estimator {
	case "jpeg":
		if q, evidence := estimate.GuessJPEG(source, 0); q != nil {
			all = append(all, answer{Question: confidence.JPEGTables, Evidence: evidence, Size: float64(estimate.Quality(&q.Tables[0]))})
		}
		return all, nil
	case "blur":
		return r.blurs(blur.Look(source, frame.Exactly(source), nil, max(r.Noise, 1.5)/jfif.Levels))
	case "screen":
		if s := screen.Guess(context.Background(), source); s != nil {
			all = append(all, answer{Question: confidence.Screen, Evidence: s.Evidence, Size: s.Period})
		}
		return all, nil
	case "reading":
		reading, err := estimate.Read(context.Background(), models, source)
		sizes := map[confidence.Question]float64{confidence.Noise: reading.Noise.Deviation(source.Channels) * jfif.Levels, confidence.Softness: reading.Softness}
		for question, evidence := range reading.Evidence {
			all = append(all, answer{Question: question, Evidence: evidence, Size: sizes[question]})
		}
		return all, err
	}
	return nil, fmt.Errorf("there is no estimator %q", r.Estimator)
}

func (r request) blurs(scene *blur.Scene) (all []answer, err error) {
	if scene == nil {
		return nil, nil
	}
	add := func(b blur.Blur, round int) {
		all = append(all, answer{b.Question(), scene.Evidence(b), b.Size, round, b.Kernel()})
	}
	rounds, err := r.guesses(scene)
	for round, guesses := range rounds {
		for _, guess := range guesses {
			if guess.Kind != blur.Soft {
				add(guess, round)
			}
		}
	}
	if soft := scene.Softness(slices.Concat(rounds...)); soft.Kind == blur.Soft {
		add(soft, 0)
	}
	return all, err
}

func (r request) guesses(scene *blur.Scene) (rounds [][]blur.Blur, err error) {
	if kept, err := os.ReadFile(r.Guesses); err == nil {
		err = json.Unmarshal(kept, &rounds)
		return rounds, err
	}
	if !scene.IsSharp() {
		rounds = slices.Collect(scene.Guesses(context.Background()))
	}
	text, err := json.Marshal(rounds)
	if err != nil {
		return nil, err
	}
	return rounds, os.WriteFile(r.Guesses, text, 0o644)
}
