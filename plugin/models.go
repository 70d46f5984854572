package plugin

import (
	"context"
	"runtime"

	"flowrestore/internal/fault"
	"flowrestore/internal/network"
)

// ModelKinds is a set of the uses that someone else's model can have. A Param's Models are those that suit it.
type ModelKinds = network.Kinds

// Models names those in the models folder that are of one of the kinds. It runs none.
func Models(kinds ModelKinds) (names []string, err error) {
	entries, err := network.List()
	for _, entry := range entries {
		if entry.Kinds&kinds != 0 {
			names = append(names, entry.Name)
		}
	}
	return names, err
}

// AddModel tries a file out, copies it into the models folder, and returns its name there. It refuses a model that is of
// none of the kinds, and replaces none.
func AddModel(ctx context.Context, file string, kinds ModelKinds) (name string, err error) {
	defer fault.Recover(&err)
	entry, err := network.Describe(file)
	if err == nil && entry.Kinds&kinds == 0 {
		err = fault.New(fault.ErrModel, "model %s does not suit here: %s", entry.Name, wanted(kinds))
	}
	if err == nil {
		entry, err = network.AddAs(ctx, file, kinds, false, runtime.GOMAXPROCS(0))
	}
	if err != nil {
		return "", err
	}
	return entry.Name, nil
}

func wanted(kinds ModelKinds) string {
	switch {
	case kinds&network.PictureModel != 0:
		return "it must take a picture, and nothing else"
	case kinds&network.FillModel != 0:
		return "it must take a picture and a mask"
	case kinds&network.FaceModel != 0:
		return "it must take an aligned face of one square size, and give one of that size"
	}
	return "no kind of model was asked for"
}
