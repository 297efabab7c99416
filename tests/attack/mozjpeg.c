/* The model of mozjpeg. Debian has no mozjpeg, so it is held against cjpeg with the same table. */
#include "image/jpeg/coefficients.h"
#include "image/support.h"

#include <math.h>

static int
count_nonzero (const DpComponent *component)
{
    int count = 0;

    for (int b = 0; b < component->blocks_wide * component->blocks_high; b++)
        for (int k = 1; k < DP_BLOCK_AREA; k++)
            count += component->blocks[b][k] != 0;
    return count;
}

/* These rows are from files that mozjpeg wrote. */
static void
test_table (void)
{
    static const struct {
        const char *chain;
        guint16 first_row[DP_BLOCK_SIDE], last;
    } cases[] = {
        {"mozjpeg:30", {27, 27, 27, 30, 42, 61, 93, 141}, 255},
        {"mozjpeg:75", {8, 8, 8, 9, 13, 19, 28, 43}, 209},
    };
    g_autoptr (DpImage) photo = load ("photo.png");

    for (gsize i = 0; i < G_N_ELEMENTS (cases); i++) {
        g_autoptr (DpImage) attacked = dp_attack (photo, cases[i].chain, 0, NULL);
        g_autoptr (DpCoefficients) coefficients = dp_coefficients_read (attacked, 0, NULL);
        g_assert_cmpint (coefficients->components[0].h_sampling, ==, 2);
        for (int c = 0; c < 3; c++) {
            const guint16 *steps = coefficients->components[c].steps;
            g_assert_cmpmem (steps, sizeof cases[i].first_row, cases[i].first_row,
                             sizeof cases[i].first_row);
            g_assert_cmpint (steps[DP_BLOCK_AREA - 1], ==, cases[i].last);
        }
    }
}

static void
test_trades_error_for_bits (void)
{
    g_autoptr (DpImage) photo = load ("photo.png");
    g_autoptr (DpImage) ours = dp_attack (photo, "mozjpeg:75", 0, NULL);
    g_autoptr (DpCoefficients) levels = dp_coefficients_read (ours, 0, NULL);
    g_autoptr (GString) table = g_string_new (NULL);

    for (int k = 0; k < DP_BLOCK_AREA; k++)
        g_string_append_printf (table, "%d ", levels->components[0].steps[k]);
    shell ("echo %s >table; cjpeg -optimize -qtables table -qslots 0 photo.ppm >plain.jpg",
           table->str);
    g_autoptr (DpImage) plain = load ("plain.jpg");
    g_autoptr (DpCoefficients) rounded = dp_coefficients_read (plain, 0, NULL);
    double kept = (double) count_nonzero (levels->components) / count_nonzero (rounded->components);
    double size = (double) g_bytes_get_size (ours->jpeg) / (double) g_bytes_get_size (plain->jpeg);
    double loss_db = 10 * log10 (dp_image_mse (photo, ours) / dp_image_mse (photo, plain));

    g_test_message ("kept %.3f, size %.3f, loss %.2f dB", kept, size, loss_db);
    g_assert_cmpfloat_with_epsilon (kept, 0.85, 0.1);
    g_assert_cmpfloat_with_epsilon (size, 0.9, 0.06);
    g_assert_cmpfloat_with_epsilon (loss_db, 0.3, 0.25);
}

/* Among flat blocks, one has three waves. The faintest would round to 1, but is not worth a code.
 */
static void
test_drops_a_lone_level (void)
{
    g_autoptr (DpPlane) plane = dp_plane_new (128, 128);
    float waves[DP_BLOCK_AREA] = {[1] = -5 * 16, [3 * 8] = 18, [4 * 8 + 4] = 0.6F * 69};

    for (gsize i = 0; i < dp_plane_area (plane); i++)
        plane->data[i] = 128;
    dp_block_add_idct (waves, plane->data, 1, plane->width);
    g_autoptr (DpImage) image = dp_image_new_from_plane (plane, NULL);
    g_autoptr (DpImage) attacked = dp_attack (image, "mozjpeg:50", 0, NULL);
    g_autoptr (DpCoefficients) levels = dp_coefficients_read (attacked, 0, NULL);
    DpBlock expected = {[1] = -5, [3 * 8] = 1};

    g_assert_cmpmem (levels->components[0].blocks[0], sizeof expected, expected, sizeof expected);
}

static void
test_too_long (void)
{
    g_autoptr (DpPlane) plane = dp_plane_new (65501, 1);
    g_autoptr (DpImage) image = dp_image_new_from_plane (plane, NULL);
    g_autoptr (DpImage) attacked = dp_attack (image, "mozjpeg:75", 0, NULL);

    g_assert_cmpint (attacked->width, ==, 65501);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_test_add_func ("/mozjpeg/table", test_table);
    g_test_add_func ("/mozjpeg/trades-error-for-bits", test_trades_error_for_bits);
    g_test_add_func ("/mozjpeg/drops-a-lone-level", test_drops_a_lone_level);
    g_test_add_func ("/mozjpeg/too-long", test_too_long);
    return run_in_scratch ();
}
