"""Puts a result where it belongs: in the image, or if it is larger in a new one."""

from collections.abc import Callable

from . import enlarge, merge
from ._binding.errors import Error
from ._dialog.job import Job
from ._dialog.results import Offer, Results
from .libgimp import Gimp
from .subject import ALL_LAYERS, GimpSubject

GREY = "A grey image cannot hold colours."


class GimpResults(Results):
    subject: GimpSubject

    def __init__(self, subject: GimpSubject) -> None:
        self.subject = subject
        self.image = subject.image  # that holds the result

    def offer(self, job: Job | None) -> Offer | None:
        drawable = self.subject.drawable
        if drawable.is_layer_mask():
            text = "The layer's mask is active, so this shows and changes the mask, and not the photo."
            return Offer(text, "Restore the _photo instead", self._leave_mask, blocks=False)
        if job and job.adds_colour and drawable.is_layer():
            return Offer(GREY, "Convert the _image to RGB", self._to_rgb, blocks=True)
        return None

    def heeds(self, switch: str, enlarges: bool) -> bool:
        return enlarges == (switch == ALL_LAYERS.name)

    def outcome(self, job: Job) -> str:
        if job.adds_colour and not self.subject.drawable.is_layer():
            raise Error("Channels and layer masks cannot hold colours. Select a layer.")
        if job.adds_colour:
            raise Error(f"{GREY} Choose Image > Mode > RGB first.")
        return enlarge.outcome(self.subject, job) if job.enlarges else merge.outcome(self.subject, job)

    def warning(self, job: Job) -> str:
        return enlarge.warning(self.subject, job) if job.enlarges else ""

    def apply(self, job: Job, proceed: Callable[[float], bool]) -> None:
        self.outcome(job)
        if job.enlarges:
            self.image = enlarge.apply(self.subject, job, proceed)
        else:
            merge.apply(self.subject, job, proceed)

    def _leave_mask(self) -> None:
        self.subject.drawable = Gimp.Layer.from_mask(self.subject.drawable)
        self.subject.drawable.set_edit_mask(False)

    def _to_rgb(self) -> None:
        self.subject.image.convert_rgb()
        Gimp.displays_flush()
