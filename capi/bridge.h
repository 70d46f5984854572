/* What the C and Go halves of the API share. */
#pragma once
#ifdef _WIN32
#define FR_API __declspec(dllexport)
#endif
#include "flowrestore.h"

/* Each holds a cgo.Handle. */
struct fr_engine {
    uintptr_t handle;
};
struct fr_preview {
    uintptr_t handle;
};

/* What an fr_report and an fr_step point into. The handle holds the memory, and the figures. */
typedef struct {
    fr_report report;
    uintptr_t handle;
    size_t figures; /* which of them are this report's */
} bridge_report;
typedef struct {
    fr_step step;
    uintptr_t handle;
} bridge_step;

/* Comes before each call into Go. In a forked child it sets the error, and returns 0. */
int bridge_enter(void);

/* Sets this thread's error text, and returns status. */
fr_status bridge_fail(fr_status status, const char *message);

int bridge_progress(fr_progress progress, double done, void *user);

/* Returns the path of the file that holds this library, or "" if that is unknown. */
const char *bridge_self(void);
