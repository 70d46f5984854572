"""The release, which the wheel's build takes from plugin/plugin.go."""

from importlib import metadata

try:
    __version__ = metadata.version("flowrestore")
except metadata.PackageNotFoundError:  # run from a checkout
    __version__ = "0+unknown"
