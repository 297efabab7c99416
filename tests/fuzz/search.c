/* The whole blind search, on a small picture that may have a header but has no message. */
#include "image/internal.h"
#include "mark/grid/spectrum.h"
#include "planting.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
    Recipe recipe;

    if (!take_recipe (&data, &size, &recipe))
        return 0;
    g_auto (Planting) planting = plant_header (&recipe, data, size);
    g_autoptr (DpPlane) luma =
        planting.frame.scaled
            ? dp_spectrum_to_plane (planting.plane, planting.width, planting.height)
            : g_steal_pointer (&planting.plane);
    g_autoptr (DpImage) image = dp_image_new_from_raster (dp_raster_from_plane (luma, NULL), NULL);
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();

    dp_extract_options_set_threads (options, 1);
    g_autoptr (DpReading) reading = dp_extract (image, planting.key, options, NULL);
    g_assert_nonnull (reading);
    g_assert_null (dp_reading_get_message (reading));
    return 0;
}
