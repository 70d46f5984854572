"""What the dialog tells the user before OK."""

from __future__ import annotations

from .job import Job


def advice_for(job: Job) -> str:
    if job.opens_document:
        return f"OK opens a new document of {job.area.width} by {job.area.height} pixels."
    return f"OK adds {'the selected part as ' if job.coverage else ''}a new layer above “{job.subject.layer.name()}”."


def in_krita_terms(message: str) -> str:
    """Makes a sentence of one of the library's messages."""
    if message.startswith("there is nothing to fill"):
        return "There is nothing to fill. Select the scratch or object first, or pick a layer as the mask."
    message = message or "there is not enough memory"  # MemoryError says nothing
    return message[0].upper() + message[1:].rstrip(".") + "."
