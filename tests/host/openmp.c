/* A host program with FFTW's OpenMP build, in which fftwf_make_planner_thread_safe does nothing. */
#include "dsp/transform.h"
#include "embed/support.h"

#include <fftw3.h>

#define N_PLANNERS 4

/* Each size is new to the planner, which then rebuilds its tables. */
static gpointer
plan_many (gpointer data)
{
    for (int i = 0; i < 300; i++) {
        int width = 16 + i + *(const int *) data, height = 16 + i % 7;
        g_autoptr (DpTransform) transform = dp_transform_new (width, height);
        for (int j = 0; j < width * height; j++)
            transform->plane->data[j] = 1;
        dp_transform_forward (transform);
        g_assert_cmpfloat_with_epsilon (*(const float *) transform->bins, width * height, 0.1);
    }
    return NULL;
}

static void
test_planning (void)
{
    static int offsets[N_PLANNERS] = {0, 1, 2, 3};
    GThread *threads[N_PLANNERS];
    for (int i = 0; i < N_PLANNERS; i++)
        threads[i] = g_thread_new ("planner", plan_many, &offsets[i]);
    for (int i = 0; i < N_PLANNERS; i++)
        g_thread_join (threads[i]);
}

static void
test_marking (void)
{
    g_autoptr (DpImage) host = make_host (320, 240, 1);
    g_autoptr (DpKey) key = make_key (1);
    g_autoptr (GBytes) message = make_message (16, 1);
    g_autoptr (DpEmbedOptions) options = make_options ("social", 0);
    dp_embed_options_set_threads (options, 2);
    g_autoptr (DpMark) mark = try_embed (host, key, message, options, NULL);
    g_assert_nonnull (mark);
    assert_reads (dp_mark_get_image (mark), "jpeg:80", key, message);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_assert_true (fftwf_init_threads ());
    g_test_add_func ("/host/openmp/planning", test_planning);
    g_test_add_func ("/host/openmp/marking", test_marking);
    return g_test_run ();
}
