/* The mark's header. The input is a recipe, then the samples of a small picture. Chance never
 * makes a header, so the recipe may plant one, with any fields, for the reader to believe. */
#include "extract/grid/sync.h"
#include "fuzz.h"
#include "image/internal.h"
#include "mark/grid/spectrum.h"

#include <math.h>
#include <string.h>

#define MAX_SIDE 160

enum {
    STAGE_WORDS,
    STAGE_SYNC,
    STAGE_EXTRACT,
    N_STAGES
};

typedef struct {
    guint8 stage, width, height, scaled, orientation, gain, step;
    guint8 version, family, size_class[2], band, ratio;
} Recipe;

static DpHeader
header_of (const Recipe *recipe)
{
    return (DpHeader){.version = recipe->version % 8 + 1,
                      .family = recipe->family % 16,
                      .size_class = recipe->size_class[0] | (recipe->size_class[1] & 1) << 8,
                      .band = recipe->band % 8,
                      .ratio = recipe->ratio % DP_N_RATIOS};
}

/* Whatever the samples decode to must be a header that encodes and decodes as itself. */
static void
try_words (const uint8_t *data, size_t size)
{
    float agreement[DP_HEADER_SAMPLES];
    guint8 bits[DP_HEADER_SAMPLES];
    DpHeader found[2], again[2];

    for (size_t i = 0; i < DP_HEADER_SAMPLES; i++)
        agreement[i] = (float) (gint8) data[i % size] / 128;
    dp_header_decode (agreement, found);
    g_assert_cmpuint (found[0].ratio, <, DP_N_RATIOS);
    dp_header_encode (&found[0], bits);
    for (size_t i = 0; i < DP_HEADER_SAMPLES; i++)
        agreement[i] = bits[i] ? -1 : 1;
    dp_header_decode (agreement, again);
    g_assert_cmpmem (&again[0], sizeof again[0], &found[0], sizeof found[0]);
}

static void
plant (const Recipe *recipe, const DpProjection *projection, DpPlane *plane)
{
    DpHeader header = header_of (recipe);
    guint orientation = recipe->orientation % DP_TRANSPOSE;
    float samples[DP_HEADER_SAMPLES], step = recipe->step;
    guint8 bits[DP_HEADER_SAMPLES];

    dp_header_encode (&header, bits);
    dp_projection_read (projection, (DpView){plane, orientation}, samples);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        float phase = samples[i] / step - projection->dither[i] - 0.5F * bits[i];
        samples[i] = step * (roundf (phase) - phase);
    }
    dp_projection_add (projection, samples, plane, orientation);
}

static void
try_sync (const Recipe *recipe, const DpProjection *projection, DpPlane *plane)
{
    DpSync sync;

    dp_plane_add (plane, plane, exp2f ((float) (gint8) recipe->gain / 6) - 1);
    if (dp_sync_find (projection, (DpView){plane, recipe->orientation % DP_TRANSPOSE}, &sync))
        g_assert_true (sync.coherence >= DP_LEAST_COHERENCE && sync.coherence < 1.01);
}

/* Only the header was planted, so a message would be a forgery. */
static void
try_extract (const DpPlane *luma, const DpKey *key)
{
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    g_autoptr (DpImage) image = dp_image_new_from_raster (dp_raster_from_plane (luma, NULL), NULL);

    dp_extract_options_set_threads (options, 1);
    g_autoptr (DpReading) reading = dp_extract (image, key, options, NULL);
    g_assert_nonnull (reading);
    g_assert_null (dp_reading_get_message (reading));
}

static void
try_picture (const Recipe *recipe, const DpPlane *luma)
{
    g_autoptr (DpKey) key = dp_key_new_default ();
    gboolean scaled = recipe->scaled % 2;
    DpFrame frame =
        scaled ? dp_frame_scaled (recipe->scaled / 2 % 4, dp_aspect_of (luma->width, luma->height))
               : dp_frame_native (luma->width, luma->height);
    g_autoptr (DpPlane) plane =
        scaled ? dp_spectrum_new (luma, luma->width, luma->height) : dp_plane_copy (luma);
    g_autoptr (DpProjection) projection =
        dp_header_count_sites (&frame) ? dp_header_projection (&frame, key) : NULL;

    if (projection && recipe->step)
        plant (recipe, projection, plane);
    if (recipe->stage % N_STAGES == STAGE_EXTRACT) {
        g_autoptr (DpPlane) planted =
            scaled ? dp_spectrum_to_plane (plane, luma->width, luma->height) : NULL;
        try_extract (planted ? planted : plane, key);
    } else if (projection) {
        try_sync (recipe, projection, plane);
    }
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    Recipe recipe;

    if (size <= sizeof recipe)
        return 0;
    memcpy (&recipe, data, sizeof recipe);
    data += sizeof recipe;
    size -= sizeof recipe;
    if (recipe.stage % N_STAGES == STAGE_WORDS) {
        try_words (data, size);
        return 0;
    }
    g_autoptr (DpPlane) luma =
        dp_plane_new (recipe.width % MAX_SIDE + 1, recipe.height % MAX_SIDE + 1);
    for (size_t i = 0; i < dp_plane_area (luma); i++)
        luma->data[i] = data[i % size];
    try_picture (&recipe, luma);
    return 0;
}
