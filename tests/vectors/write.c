/* Writes the pictures of marks.tsv that are missing. It never replaces one. */
#include "table.h"

#include "embed/bits/flips.h"
#include "embed/grid/draft.h"
#include "embed/grid/mask-solver.h"
#include "embed/support.h"
#include "extract/margin.h"
#include "extract/search.h"
#include "image/bits.h"
#include "mark/envelope.h"
#include "mark/grid/spectrum.h"

#include <math.h>
#include <string.h>

/* Of the body's quantization error, in the coefficients of the picture as it is. */
#define BODY_RMS 12

static int
number_at (const char *text, int index)
{
    g_auto (GStrv) numbers = g_strsplit_set (text, ",x", 0);
    g_assert_cmpuint (index, <, g_strv_length (numbers));
    return (int) g_ascii_strtoll (numbers[index], NULL, 10);
}

/* Grey, which keeps the files small, unless its name says otherwise. */
static DpImage *
make_host_for (char *const *row)
{
    guint width = number_at (row[FIELD_SIZE], 0), height = number_at (row[FIELD_SIZE], 1);
    guint n_channels = strstr (row[FIELD_CLEAN], "colour") ? 3 : 1;
    g_autoptr (DpImage) colour = make_host (width, height, width + height);
    g_autoptr (GBytes) pixels = dp_image_to_pixels (colour, n_channels, NULL);
    return dp_image_new_from_pixels (g_bytes_get_data (pixels, NULL), width, height, n_channels,
                                     (gsize) n_channels * width, NULL);
}

/* The planner would not choose every family, band and ratio on such small pictures. */
static DpImage *
mark_as_planned (char *const *row, const DpImage *host, const DpKey *key, GBytes *message)
{
    g_autoptr (DpPlane) luma = dp_image_luma (host);
    g_autoptr (DpPlane) spectrum = dp_spectrum_new (luma, luma->width, luma->height);
    const char *text = row[FIELD_PLAN];
    gboolean scaled = g_str_equal (row[FIELD_LAYOUT], "scaled");
    DpGridPlan plan = {
        scaled ? dp_frame_scaled (number_at (text, 3), dp_aspect_of (luma->width, luma->height))
               : dp_frame_native (luma->width, luma->height),
        {is_packed (row) ? DP_PACKED_VERSION : DP_MARK_VERSION, number_at (text, 0),
         dp_class_of_size (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD), number_at (text, 1),
         number_at (text, 2)},
        .header_alpha = 1};
    DpCodeInfo info;
    g_assert_true (dp_body_info (&plan.frame, &plan.header, &info));
    plan.body_alpha = dp_code_alpha (&info);

    double scale = scaled ? sqrt (DP_SCALED_AREA / (double) dp_plane_area (luma)) : 1;
    double step = scale * BODY_RMS * MIN (dp_step_ratios[plan.header.ratio], 6);
    DpGridDraft *draft = dp_grid_draft_new (&plan, key, message, scaled ? spectrum : luma);
    double tolerance = dp_grid_draft_quantize (draft, dp_number_of_step (step));
    g_autoptr (DpMaskSolver) solver = dp_mask_solver_new (
        &(DpMaskProblem){host, luma, NULL, 0, draft->header, draft->body->projection,
                         draft->body->band, .fine = TRUE});
    dp_mask_solver_aim (solver, draft->change, tolerance / 100);
    DpImage *marked = dp_mask_solver_paint (solver, NULL);
    dp_grid_draft_free (draft);
    return marked;
}

static DpImage *
mark_bits (char *const *row, const DpImage *host, const DpKey *key, GBytes *message)
{
    gsize size = MAX (g_bytes_get_size (message) + DP_ENVELOPE_OVERHEAD, DP_BITS_LEAST_ENVELOPE);
    DpBitsBody body;
    g_assert_true (dp_bits_body_init (
        &body, &(DpBitsHeader){DP_MARK_VERSION, number_at (row[FIELD_PLAN], 0),
                               dp_class_of_size (size), number_at (row[FIELD_PLAN], 1)}));

    g_autoptr (GBytes) original = dp_image_read_bits (host, NULL);
    gsize n_bits = g_bytes_get_size (original);
    g_assert_true (dp_bits_body_fits (&body, n_bits));
    g_autofree guint8 *bits = g_memdup2 (g_bytes_get_data (original, NULL), n_bits);
    dp_bits_write (&body, key, message, bits, n_bits, 1);
    return dp_image_write_bits (host, bits, NULL);
}

static DpFormat
format_of (const char *name)
{
    return g_str_has_suffix (name, ".jpg") ? DP_FORMAT_JPEG : DP_FORMAT_PNG;
}

static DpImage *
mark_as_users_do (char *const *row, const DpImage *host, const DpKey *key, GBytes *message)
{
    g_autoptr (GError) error = NULL;
    g_autoptr (DpEmbedOptions) options =
        make_options (row[FIELD_PLAN], has_colour_layer (row) ? 0 : 30);
    dp_embed_options_set_format (options, format_of (row[FIELD_CLEAN]), 85);
    g_autoptr (DpMark) mark = try_embed (host, key, message, options, &error);
    g_assert_no_error (error);
    return dp_image_ref (dp_mark_get_image (mark));
}

static void
save (const DpImage *image, const char *name)
{
    g_autofree char *path = picture_path (name);
    g_autoptr (GBytes) file = dp_image_encode (image, format_of (name), 0, NULL);
    g_assert_false (g_file_test (path, G_FILE_TEST_EXISTS));
    g_assert_true (g_file_set_contents (path, g_bytes_get_data (file, NULL),
                                        (gssize) g_bytes_get_size (file), NULL));
    g_print ("wrote %s\n", name);
}

static void
write_row (char *const *row)
{
    g_autoptr (DpKey) key = vector_key ();
    g_autoptr (GBytes) message = vector_message (row);
    g_autoptr (DpImage) host = make_host_for (row);
    gboolean bits = g_str_equal (row[FIELD_LAYOUT], "bits");
    g_autoptr (DpImage) marked = (!g_ascii_isdigit (*row[FIELD_PLAN]) ? mark_as_users_do
                                  : bits                              ? mark_bits
                                         : mark_as_planned) (row, host, key, message);
    g_autoptr (DpImage) damaged = dp_attack (marked, row[FIELD_DAMAGE], 1, NULL);
    assert_reads (damaged, "none", key, message);
    save (marked, row[FIELD_CLEAN]);
    save (damaged, row[FIELD_DAMAGED]);
}

int
main (int argc, char **argv)
{
    g_test_init (&argc, &argv, NULL);
    g_autoptr (GPtrArray) rows = read_table ("marks.tsv", N_FIELDS);
    for (guint i = 0; i < rows->len; i++) {
        char **row = rows->pdata[i];
        g_autofree char *path = picture_path (row[FIELD_CLEAN]);
        if (!g_file_test (path, G_FILE_TEST_EXISTS))
            write_row (row);
    }
    return 0;
}
