/* A host that installs a greedy handler without SA_ONSTACK after the library has loaded, and is signalled all the time. */
#define _GNU_SOURCE
#include <flowrestore.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>

static pthread_t host;
static volatile sig_atomic_t handled, elsewhere;

static void handle(int number) {
    volatile char room[12000];
    for (size_t i = 0; i < sizeof room; i++) room[i] = (char)number;
    handled = 1;
    if (!pthread_equal(pthread_self(), host)) elsewhere = 1;
}

static int denoises(void) {
    static unsigned char pixels[64 * 64 * 3];
    fr_image *result = restore(&(fr_image){pixels, 64, 64, 3, FR_U8, 0}, "denoise noise=9 threads=2", 0.5f);
    int worked = result != NULL;
    fr_image_free(result);
    return worked;
}

int main(void) {
    host = pthread_self();
    sigset_t mask;
    pthread_sigmask(SIG_BLOCK, NULL, &mask);
    if (sigismember(&mask, SIGTERM)) return puts("loading left the host's signals blocked");
    if (!denoises()) return puts(fr_last_error());

    struct sigaction action = {.sa_handler = handle, .sa_flags = SA_RESTART};
    sigaction(SIGALRM, &action, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 300}, {0, 300}}, NULL);
    for (int i = 0; i < 40; i++)
        if (!denoises()) return puts(fr_last_error());
    sigaction(SIGALRM, NULL, &action);
    if (!handled || !(action.sa_flags & SA_ONSTACK)) return puts("the handler was lost, or not moved");

    /* As a host that waits for its signals does. No thread of the library's may take them. */
    sigaddset(&mask, SIGALRM);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
    for (int i = 0; i < 5; i++) denoises();
    return elsewhere ? puts("the handler ran on one of the library's threads") : 0;
}
