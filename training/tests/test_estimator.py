import json

import numpy as np
import torch

from training import estimator
from training import photos as photo_folder


def test_the_saved_regression_reads_noise_from_the_librarys_summaries(photos, tmp_path):
    summaries, truths = estimator.examples(photo_folder.load(photo_folder.find(photos, held_out=False), 64), 900)
    estimator.save(estimator.fit(summaries[:700], truths[:700]), tmp_path / "noise.json")
    values = summaries[700:].numpy()
    for depth, layer in enumerate(map(np.array, json.loads((tmp_path / "noise.json").read_text()))):
        values = (values.clip(0) if depth else values) @ layer[:, :-1].T + layer[:, -1]
    bands, verdict = estimator.losses(torch.tensor(values), truths[700:])
    assert bands < 0.4 and verdict < 0.3
