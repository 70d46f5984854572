"""A virtual screen with a window manager, worked as a user would work it."""

import os
import subprocess

import numpy as np
from PIL import ImageGrab
from session import wait_for


class Screen:
    def __enter__(self):
        server = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
        self.server = subprocess.Popen(server, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        self.display = ":" + self.server.stdout.readline().strip()
        self.environment = os.environ | {"DISPLAY": self.display}
        self.manager = subprocess.Popen(["openbox", "--sm-disable"], env=self.environment, stdout=subprocess.DEVNULL)
        wait_for(lambda: self.xdotool("get_num_desktops", check=False), "the window manager")
        return self

    def __exit__(self, *_):
        for process in (self.manager, self.server):
            process.terminate()
            process.wait()

    def xdotool(self, *arguments, check=True):
        command = ["xdotool", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, check=check, capture_output=True, text=True).stdout.strip()

    def find(self, title):
        """Returns the visible window whose title matches, or None."""
        found = self.xdotool("search", "--onlyvisible", "--name", title, check=False).split()
        return Window(self, found[0]) if found else None

    def window(self, title):
        return wait_for(lambda: self.find(title), f"a window named {title}")


class Window:
    def __init__(self, screen, number):
        self.screen = screen
        self.number = number

    def focus(self):
        def focused():
            self.screen.xdotool("windowactivate", self.number, check=False)
            return self.screen.xdotool("getwindowfocus", check=False) == self.number

        wait_for(focused, "the focus")

    def press(self, *keys):
        self.focus()
        self.screen.xdotool("key", *keys)

    def drag(self, start, end):
        def move(point):
            return "mousemove", "--window", self.number, *point

        self.focus()
        self.screen.xdotool(*move(start), "mousedown", 1, *move(end), "mouseup", 1)

    def picture(self):
        # xdotool's own geometry counts the frame twice; where it puts the pointer is right.
        place = self.screen.xdotool("mousemove", "--window", self.number, 0, 0, "getmouselocation", "--shell")
        size = self.screen.xdotool("getwindowgeometry", "--shell", self.number)
        x, y = (int(line.split("=")[1]) for line in place.splitlines()[:2])
        width, height = (int(line.split("=")[1]) for line in size.splitlines()[3:5])
        return ImageGrab.grab((x, y, x + width, y + height), xdisplay=self.screen.display)

    def locate(self, pixels, tolerance=1):
        """Returns the (x, y) at which the window shows these pixels, or None."""
        shown, (height, width) = np.array(self.picture()).astype(np.int16), pixels.shape[:2]
        corners = shown[: len(shown) - height + 1, : shown.shape[1] - width + 1]
        rows, columns = np.nonzero(np.abs(corners[..., 1] - pixels[0, 0, 1]) <= tolerance)
        # A few pixels rule out nearly every place.
        for y, x in np.random.default_rng(0).integers(0, (height, width), (200, 2)):
            fits = (np.abs(shown[rows + y, columns + x] - pixels[y, x]) <= tolerance).all(1)
            rows, columns = rows[fits], columns[fits]
        for y, x in zip(rows, columns, strict=True):
            if np.abs(shown[y : y + height, x : x + width] - pixels).max() <= tolerance:
                return int(x), int(y)
        return None

    def wait_to_show(self, pixels, what, tolerance=1):
        return wait_for(lambda: self.locate(pixels, tolerance), what)
