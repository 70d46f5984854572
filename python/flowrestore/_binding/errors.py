"""The exceptions, and the fr_status values that they stand for."""

from __future__ import annotations


class Error(RuntimeError):
    """Any failure of flowrestore."""


class Cancelled(Error):
    """The call was cancelled."""


class ArgumentError(Error, ValueError):
    """An image, the task or a parameter is not valid."""


class LimitError(Error):
    """An image is too large, for the library's limits or for memory."""


class ModelError(Error):
    """The model is missing, corrupt or not a flow map."""


class DeviceError(Error):
    """The GPU that was asked for cannot run."""


BY_STATUS: dict[int, type[Error]] = {1: Cancelled, 2: ArgumentError, 3: LimitError, 5: ModelError, 6: DeviceError}
