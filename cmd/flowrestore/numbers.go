package main

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	decimalComma = regexp.MustCompile(`^[-+]?\d*,\d+$`)
	thousands    = regexp.MustCompile(`^[-+]?[1-9]\d{0,2},\d{3}$`)
)

// withPoint takes a decimal comma, as half the world types it. It leaves one that may mark thousands.
func withPoint(text string) string {
	if decimalComma.MatchString(text) && !thousands.MatchString(text) {
		return strings.Replace(text, ",", ".", 1)
	}
	return text
}

// number is the value of a flag.
type number float64

func (n *number) Set(text string) error {
	value, err := strconv.ParseFloat(withPoint(text), 64)
	if err != nil {
		return errors.New("write a number, such as 12 or 0.5")
	}
	*n = number(value)
	return nil
}

func (n *number) String() string { return strconv.FormatFloat(float64(*n), 'g', -1, 64) }
func (n *number) Type() string   { return "number" }

// number adds a flag that takes one.
func (o *options) number(name, shorthand string, value float64, usage string) *float64 {
	o.flags.VarP((*number)(&value), name, shorthand, usage)
	return &value
}

// parseLookaheads reads sweep's values of t. Commas part them, so there a comma is not a decimal point.
func parseLookaheads(texts []string) ([]float64, error) {
	var values []float64
	for _, text := range texts {
		t, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !(t >= 0 && t <= 1) {
			return nil, badUsage("t is %s, but must be from 0 to 1; write the list with decimal points, as in -t 0,0.5,1", text)
		}
		values = append(values, t)
	}
	return values, nil
}
