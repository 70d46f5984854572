/* The settings that each task's dialog last ran with, in flowrestore.ini in the user's GIMP folder.
 * docs/gimp.md gives the format, which every later release has to read whole. */
#pragma once

#include "settings.h"

/* Replaces one step's settings with those stored for its task, if there are any. */
void memory_recall(Settings *settings);

/* Stores settings, and keeps all else that the file holds. A failure is shown as a message. */
void memory_store(const Settings *settings);
