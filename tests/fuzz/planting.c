#include "planting.h"

#include "mark/grid/spectrum.h"

#include <math.h>
#include <string.h>

#define MAX_SIDE 160

gboolean
take_recipe (const uint8_t **data, size_t *size, Recipe *recipe)
{
    if (*size <= sizeof *recipe)
        return FALSE;
    memcpy (recipe, *data, sizeof *recipe);
    *data += sizeof *recipe;
    *size -= sizeof *recipe;
    return TRUE;
}

static DpHeader
header_of (const Recipe *recipe)
{
    return (DpHeader){.version = recipe->version % 8 + 1,
                      .family = recipe->family % 16,
                      .size_class = recipe->size_class[0] | (recipe->size_class[1] & 1) << 8,
                      .band = recipe->band % 8,
                      .ratio = recipe->ratio % DP_N_RATIOS};
}

static void
write_header (const Recipe *recipe, const Planting *planting)
{
    const DpProjection *projection = planting->projection;
    DpHeader header = header_of (recipe);
    float samples[DP_HEADER_SAMPLES], step = recipe->step;
    guint8 bits[DP_HEADER_SAMPLES];

    dp_header_encode (&header, bits);
    dp_projection_read (projection, (DpView){planting->plane, planting->orientation}, samples);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        float phase = samples[i] / step - projection->dither[i] - 0.5F * bits[i];
        samples[i] = step * (roundf (phase) - phase);
    }
    dp_projection_add (projection, samples, planting->plane, planting->orientation);
}

Planting
plant_header (const Recipe *recipe, const uint8_t *samples, size_t n_samples)
{
    int width = recipe->width % MAX_SIDE + 1, height = recipe->height % MAX_SIDE + 1;
    g_autoptr (DpPlane) luma = dp_plane_new (width, height);
    Planting planting = {.key = dp_key_new_default (),
                         .orientation = recipe->orientation % DP_TRANSPOSE,
                         .width = width,
                         .height = height};

    for (size_t i = 0, area = dp_plane_area (luma); i < area; i++)
        luma->data[i] = samples[i % n_samples];
    if (recipe->scaled % 2) {
        planting.frame = dp_frame_scaled (recipe->scaled / 2 % 4, dp_aspect_of (width, height));
        planting.plane = dp_spectrum_new (luma, width, height);
    } else {
        planting.frame = dp_frame_native (width, height);
        planting.plane = g_steal_pointer (&luma);
    }
    if (dp_header_count_sites (&planting.frame))
        planting.projection = dp_header_projection (&planting.frame, planting.key);
    if (planting.projection && recipe->step)
        write_header (recipe, &planting);
    return planting;
}

void
planting_clear (Planting *planting)
{
    dp_projection_free (planting->projection);
    dp_plane_free (planting->plane);
    dp_key_free (planting->key);
}
