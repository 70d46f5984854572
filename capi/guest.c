/* What a Go runtime needs to live in another program's process. */
#define _GNU_SOURCE
#include "bridge.h"

#ifdef _WIN32
int bridge_enter(void) { return 1; }
#else
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

static pid_t loaded_in;
static sigset_t hosts_mask;

/* Go's threads take their mask from the thread that loads the library, so the host's signals are blocked
 * around Go's own constructor, which has no priority and is linked first. They then go only to the host's
 * threads. Go unblocks the ones that it needs. */
#ifdef __linux__
__attribute__((constructor(101))) static void before_go(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &hosts_mask);
}
#else
__attribute__((constructor)) static void before_go(void) { pthread_sigmask(SIG_BLOCK, NULL, &hosts_mask); }
#endif

__attribute__((constructor)) static void after_go(void) {
    pthread_sigmask(SIG_SETMASK, &hosts_mask, NULL);
    loaded_in = getpid();
}

/* A calling thread runs Go code too, on a stack that is too small for a handler. Go sees to the handlers
 * that it finds when it starts; this sees to the later ones. */
static void move_handlers_off_go_stacks(void) {
    for (int number = 1; number < NSIG; number++) {
        struct sigaction action;
        if (sigaction(number, NULL, &action) || action.sa_flags & SA_ONSTACK) continue;
        if (action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) continue;
        action.sa_flags |= SA_ONSTACK;
        sigaction(number, &action, NULL);
    }
}

int bridge_enter(void) {
    if (getpid() != loaded_in) {
        bridge_fail(FR_ERROR_FORKED,
                    "flowrestore cannot run in a process forked after it was loaded: "
                    "spawn the process, or load the library after the fork");
        return 0;
    }
    move_handlers_off_go_stacks();
    return 1;
}
#endif
