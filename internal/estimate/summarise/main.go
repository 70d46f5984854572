// Command summarise lets training/estimator.py fit on the very figures that the library computes.
// For each square RGB image on its input (a 16-bit side, then 8-bit samples) it prints a line of JSON.
package main

import (
	"encoding/binary"
	"encoding/json"
	"io"
	"log"
	"os"

	"flowrestore/internal/estimate"
	"flowrestore/internal/picture/pixels"
)

func main() {
	var side uint16
	for binary.Read(os.Stdin, binary.LittleEndian, &side) == nil {
		m := pixels.New(int(side), int(side), 3, pixels.U8)
		if _, err := io.ReadFull(os.Stdin, m.Pix); err != nil {
			log.Fatal(err)
		}
		if err := json.NewEncoder(os.Stdout).Encode(estimate.Summary(pixels.NewSource(m, nil, false, 1))); err != nil {
			log.Fatal(err)
		}
	}
}
