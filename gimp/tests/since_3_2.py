"""The layers that GIMP 3.2 added. Only `make test-gimp-3.2` collects these."""

import photos
import pytest
from document import Document
from photos import assert_restored, command, noisy

pytestmark = pytest.mark.parametrize("version", ["3"], indirect=True, scope="session")
DISC = '<svg xmlns="http://www.w3.org/2000/svg" width="72" height="56"><circle cx="36" cy="28" r="20"/></svg>'


def add_link(document, name, path):
    layer = int(document.do("gimp-link-layer-new", path))
    document.do("gimp-image-insert-layer", layer, 0, 0)
    document.gimp.call("gimp-item-set-name", layer, name)
    return layer


def add_photo_link(document):
    return add_link(document, "photo", photos.save(document.gimp.path(".png"), noisy()))


def is_rasterised(document, name):
    return document.method(int(document.do("gimp-image-get-layer-by-name", name)), "is_rasterized") == "True"


def test_all_the_layers_enlarges_a_linked_photo_and_leaves_a_drawing_linked_though_they_are_locked(gimp):
    document, drawing = Document.open(gimp, photos.clean()), gimp.path(".svg")
    drawing.write_text(DISC)
    for layer in (document.layer, add_photo_link(document), add_link(document, "drawing", drawing)):
        gimp.call("gimp-item-set-lock-position", layer, 1)
    enlarged = document.restore("upscale all-layers=yes")
    assert_restored(enlarged.pixels("photo")[..., :3], command(noisy(), "upscale"), noisy())
    assert is_rasterised(enlarged, "photo") and not is_rasterised(enlarged, "drawing")
    assert not is_rasterised(document, "photo")


def test_a_link_stays_a_link(gimp):
    document = Document.open(gimp, photos.clean())
    document.restore("denoise", drawable=add_photo_link(document))
    assert_restored(document.pixels("photo (Denoise)")[..., :3], command(noisy(), "denoise"), noisy())
    assert not is_rasterised(document, "photo")


@pytest.mark.parametrize("add", [add_photo_link, lambda document: document.add_text("Hi")], ids=["link", "text"])
def test_a_rasterised_layer_is_changed_in_place(gimp, add):
    document = Document.open(gimp, photos.clean())
    layer = add(document)
    document.method(layer, "rasterize")
    assert len(document.restore("denoise noise=50", drawable=layer).snapshot().layers) == 2
