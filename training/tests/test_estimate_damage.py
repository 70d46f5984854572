import numpy as np
import torch

from training import photos as photo_folder
from training.estimate_damage import __main__ as trainer
from training.estimate_damage.examples import examples


def test_a_short_training_reads_noise_and_exports(photos, tmp_path):
    import onnxruntime

    pictures = photo_folder.load(photo_folder.find(photos, held_out=False), 64)
    patches, truths = map(torch.from_numpy, examples(pictures, 300, 0))
    estimator = trainer.fit(patches[:240, :6], truths[:240], 140)
    trainer.save(estimator, tmp_path / "damage.onnx")
    session = onnxruntime.InferenceSession(tmp_path / "damage.onnx")
    readings = [session.run(None, {"patches": trainer.inputs(one).numpy()})[0] for one in patches[240:].split(1)]
    misses, doubts = trainer.errors(torch.tensor(np.concatenate(readings)), truths[240:])
    guesses, _ = trainer.errors(trainer.DamageEstimator()(trainer.inputs(patches[240:])).detach(), truths[240:])
    assert misses[0] < 0.75 * guesses[0] and doubts[0] < 0.6  # a coin gives 0.69
