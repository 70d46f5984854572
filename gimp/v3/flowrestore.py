#!/usr/bin/env python3
"""Flow Restore for GIMP 3. GIMP runs this file, which must have its folder's name and its run bit."""

from flowrestore_gimp.procedures import main

main()
