/* A fuzzer's input as a small picture: a recipe, then the samples. Chance never makes a header, so
 * the recipe may plant one, with any fields, for the reader to believe. */
#pragma once

#include "fuzz.h"
#include "mark/grid/header.h"

typedef struct {
    guint8 stage, width, height, scaled, orientation, gain, step;
    guint8 version, family, size_class[2], band, ratio;
} Recipe;

typedef struct {
    DpKey *key;
    DpFrame frame;
    DpProjection *projection; /* the header's, or NULL if the frame has no room for one */
    DpPlane *plane;           /* the luma, or its spectrum if the frame is scaled */
    DpOrientation orientation;
    int width, height;
} Planting;

/* Takes the @recipe off the input. Returns FALSE if no sample would be left. */
gboolean take_recipe (const uint8_t **data, size_t *size, Recipe *recipe);

Planting plant_header (const Recipe *recipe, const uint8_t *samples, size_t n_samples);
void planting_clear (Planting *planting);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Planting, planting_clear)
