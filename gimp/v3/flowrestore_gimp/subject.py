"""The drawable that is being restored, and all else that is read from its image."""

from collections.abc import Collection

from . import layers, pixels
from ._binding.errors import Error
from ._binding.request import Pixels, Sample
from ._binding.table import Flag, Param, Task
from ._dialog.coverage import Coverage
from ._dialog.samples import alpha_counts
from ._dialog.subject import Subject, switch
from .libgimp import Gimp

NEW_LAYER = switch("new-layer", "Put the result on a new layer", "The layer's own pixels then stay as they are.")
ALL_LAYERS = switch("all-layers", "Take all the layers", "Enlarge the whole image, with its masks and paths.")


class GimpSubject(Subject):
    def __init__(self, drawable: Gimp.Drawable, heeds_selection: bool = True) -> None:
        super().__init__()
        self.drawable, self.image, self._heeds_selection = drawable, drawable.get_image(), heeds_selection
        self._seen: dict[object, object] = {}
        self._opaque: bool | None = None
        self._read_drawable()
        self._read_selection()
        self._list_others()

    def switches(self, task: Task) -> list[Param]:
        if "scale" not in task.params:
            return [NEW_LAYER]
        return [ALL_LAYERS] if task.params["scale"].initial > 1 else [NEW_LAYER, ALL_LAYERS]

    def is_opaque(self) -> bool:
        if self._opaque is None:
            self._opaque = alpha_counts(self.pixels)[1] == 1
        return self._opaque

    def painted_layers(self) -> list[str]:
        def painted(item: Gimp.Drawable) -> bool:
            return item.is_layer() and item.has_alpha() and not item.is_group() and not layers.drawn_kind(item)

        return [label for label in self.layer_labels if painted(self._others[label])]

    def read_layer(self, param: Param, label: str) -> Pixels:
        if label not in self._others:
            raise Error(f'{param.name}: this image has no layer or channel named "{label}".')
        source = self._others[label]
        return pixels.read(source, pixels.bounds_of(source) if Flag.OWN_SIZE in param.flags else self.bounds)

    def to_srgb(self, part: Pixels) -> bytes:
        return pixels.to_srgb(part, self._format)

    def footing(self) -> tuple[object, ...]:
        """What must be as it was, for a result to fit."""
        if not self.drawable.is_valid():
            raise Error("The layer no longer exists.")
        return pixels.Format(self.drawable).name, pixels.bounds_of(self.drawable), self.drawable.mask_intersect()

    def watch(self) -> None:
        """Takes the image's present state as the one that refresh compares with."""
        self._seen = self._look(())

    def refresh(self, picked: Collection[str]) -> bool:
        now = self._look(picked)
        changed = {part for part, state in now.items() if self._seen.get(part, state) != state}
        if "drawable" in changed:
            self._read_drawable()
        if changed & {"drawable", "selection"}:
            self._read_selection()
        if changed:
            self._list_others()
            self.images.clear()
        self._seen.update(now)
        return bool(changed)

    def _look(self, picked: Collection[str]) -> dict[object, object]:
        (form, bounds, selected), others = self.footing(), layers.by_label(self.image)
        return {
            "drawable": (self.drawable.get_id(), self.drawable.get_name(), form, bounds, layers.glance(self.drawable)),
            "selection": (selected, layers.glance(self.image.get_selection())),
            "others": (list(others), layers.is_locked(self.drawable), layers.has_effects(self.drawable)),
            **{
                (name,): (pixels.bounds_of(others[name]), layers.glance(others[name]))
                for name in others.keys() & picked
            },
        }

    def _read_drawable(self) -> None:
        if self.drawable.is_indexed():
            raise Error("Flow Restore does not work on indexed images. Choose Image > Mode > RGB first.")
        self.name, self.bounds = self.drawable.get_name(), pixels.bounds_of(self.drawable)
        self._format, self.linear = pixels.Format(self.drawable), pixels.is_linear(self.drawable)
        self.pixels, self.coverage, self._opaque = pixels.read(self.drawable, self.bounds), None, None

    def _read_selection(self) -> None:
        self.coverage = None
        if self._heeds_selection and not Gimp.Selection.is_empty(self.image):
            shares = pixels.read(self.image.get_selection(), self.bounds, Sample.U8)
            self.coverage = Coverage(shares.owner.tobytes(), *self.bounds[2:])

    def _list_others(self) -> None:
        self._others = layers.by_label(self.image)
        self.layer_labels = [label for label, item in self._others.items() if item.get_id() != self.drawable.get_id()]
