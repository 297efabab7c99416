/* The project's own parsers of EXIF, XMP, IPTC and HEIF's boxes, each on the bare input. */
#include "fuzz.h"
#include "image/heif/av1.h"
#include "image/heif/boxes.h"
#include "image/metadata/exif.h"
#include "image/metadata/iptc.h"
#include "image/metadata/xmp.h"

static void
try_exif (GBytes *input)
{
    g_autoptr (GBytes) density =
        g_bytes_new_static ("\0\0\x2e\x23\0\0\x2e\x23\1", DP_DENSITY_BYTES);
    g_autoptr (GBytes) stripped = dp_exif_strip (input);
    g_autoptr (GBytes) turned = dp_exif_set_orientation (input, 6);
    DpTiff tiff;

    g_assert_cmpint (dp_exif_get_orientation (stripped), ==, dp_exif_get_orientation (input));
    g_assert_cmpint (dp_exif_get_orientation (turned), ==, 6);
    g_bytes_unref (dp_exif_shorten (input));
    g_bytes_unref (dp_exif_get_density (input));
    g_bytes_unref (dp_exif_add_density (input, density));
    g_bytes_unref (dp_exif_new_from_box (g_bytes_get_data (input, NULL), g_bytes_get_size (input)));
    dp_tiff_open (&tiff, input);
    dp_exif_is_cut (&tiff);
}

static void
try_boxes (G_GNUC_UNUSED const guint8 *data, G_GNUC_UNUSED gsize size)
{
#ifdef HEIF_SONAME
    g_autofree guint8 *copy = g_memdup2 (data, size);
    guint8 cicp[DP_CICP_BYTES];
    DpHeifBoxes boxes;

    dp_av1_read_cicp ((DpBox){0, data, size}, cicp);
    dp_heif_boxes_read (&boxes, data, size);
    dp_av1_read_cicp (boxes.config, cicp);
    dp_heif_boxes_mend (copy, size, boxes.most_height, boxes.most_width);
    dp_heif_boxes_disarm (copy, size);
    dp_heif_boxes_read (&boxes, copy, size);
    g_assert_cmpint (boxes.orientation, ==, 1);
#endif
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    g_autoptr (GBytes) input = g_bytes_new (data, size);
    g_autoptr (GPtrArray) pieces = g_ptr_array_new ();

    if (!size)
        return 0;
    try_exif (input);
    try_boxes (data, size);
    g_bytes_unref (dp_xmp_drop_attachments (input));
    g_bytes_unref (dp_xmp_merge (input, input));
    g_ptr_array_add (pieces, input);
    g_bytes_unref (dp_iptc_join_kind (pieces, DP_KIND_IPTC, &(guint){0}));
    return 0;
}
