/* How to mark: the settings that embed, capacity and bench pass to the library. */
#pragma once

#include "kit/options.h"

#include <dirtypaper.h>

#define MIN_PSNR_DB 20
#define MAX_PSNR_DB 70

/* Zeros and NULLs leave the choice to the library. */
typedef struct {
    const char *survive, *scheme;
    double psnr_db;
    DpFormat format;
    int quality;
    gboolean strip, luma_only;
} Recipe;

typedef struct {
    const char *name;
    const char *covers, *does_not_cover;
} Preset;

#define N_PRESETS 5
/* The presets that embed chooses from, from the mildest to the toughest. "camera" is not one. */
extern const Preset presets[N_PRESETS];

/* Adds --survive, --psnr, --scheme and --luma-only to @line. */
void option_recipe (CommandLine *line, Recipe *recipe);
DpEmbedOptions *recipe_to_options (const Recipe *recipe, guint n_threads, GError **error);
gboolean recipe_check (const Recipe *recipe, GError **error);
/* Returns a text that differs between any two recipes. */
char *recipe_describe (const Recipe *recipe);
/* Calls dp_capacity with the options of @recipe. */
gboolean recipe_find_capacity (const Recipe *recipe, const DpImage *image, guint n_threads,
                               gsize *bytes, GError **error);
