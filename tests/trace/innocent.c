/* The scores of innocent copies must have a tail no heavier than the normal law's. */
#include "extract/scene.h"
#include "trace/copies.h"

#include <math.h>

#define N_GROUPS 8
#define GROUP_SIZE 13
#define N_COPIES (N_GROUPS * GROUP_SIZE)
#define N_LEVELS 4

/* Each copy leaks in turn, and is traced among every group, less itself. So no pair of a leak and
 * a listed copy is scored twice. */
static void
test_tail (void)
{
    static const char *const chains[] = {"crop:0.5+jpeg:80", "crop:0.32+jpeg:80", "crop:0.6",
                                         "crop:0.5+jpeg:50"};
    g_autoptr (DpImage) host = take_picture (make_photo (256, 256, 1));
    g_autoptr (GPtrArray) copies = make_copies (host, N_COPIES);
    double count = 0, sum = 0, squares = 0, above[N_LEVELS] = {0};
    for (guint leak = 0; leak < N_COPIES; leak++)
        for (guint group = 0; group < N_GROUPS; group++) {
            g_autoptr (GPtrArray) listed = g_ptr_array_new ();
            for (guint i = group * GROUP_SIZE; i < (group + 1) * GROUP_SIZE; i++)
                if (i != leak)
                    g_ptr_array_add (listed, copies->pdata[i]);
            g_autoptr (DpTracer) tracer =
                trace_after (copies->pdata[leak], chains[leak % G_N_ELEMENTS (chains)], leak,
                             listed, 0, listed->len);
            for (guint i = 0; i < listed->len; i++) {
                double score = dp_tracer_get_score (tracer, i);
                g_assert_false (dp_tracer_is_named (tracer, i));
                g_assert_true (isfinite (score));
                count++;
                sum += score;
                squares += score * score;
                for (int level = 1; level <= N_LEVELS; level++)
                    above[level - 1] += score > level;
            }
        }
    g_test_message ("%.0f scores, mean %.3f, RMS %.3f", count, sum / count, sqrt (squares / count));
    g_assert_cmpfloat (count, >=, 10000);
    for (int level = 1; level <= N_LEVELS; level++) {
        double expected = count * erfc (level / G_SQRT2) / 2;
        g_test_message ("above %d: %.0f, of %.1f expected", level, above[level - 1], expected);
        g_assert_cmpfloat (above[level - 1], <=, expected + 3 * sqrt (expected) + 1);
    }
    g_assert_cmpfloat_with_epsilon (sqrt (squares / count), 0.9, 0.15);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/trace/innocent/tail", test_tail);
    return g_test_run ();
}
