/* What the module lacks: threads, a clock, an environment, and libsodium's choice of code. */
#include <fftw3.h>
#include <glib.h>
#include <sodium.h>
#include <time.h>

guint
g_get_num_processors (void)
{
    return 1;
}

GThread *
g_thread_self (void)
{
    return NULL;
}

/* dp_parallel_for then runs every task itself. */
GThread *
g_thread_try_new (G_GNUC_UNUSED const gchar *name, G_GNUC_UNUSED GThreadFunc func,
                  G_GNUC_UNUSED gpointer data, G_GNUC_UNUSED GError **error)
{
    return NULL;
}

void
fftwf_make_planner_thread_safe (void)
{
}

/* The planner reads the clock, but FFTW_ESTIMATE makes no use of it. */
clock_t
clock (void)
{
    return 0;
}

const gchar *
g_getenv (G_GNUC_UNUSED const gchar *name)
{
    return NULL;
}

/* The portable code is libsodium's default, and reading takes no random numbers. */
int
sodium_init (void)
{
    return 0;
}
