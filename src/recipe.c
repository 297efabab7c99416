#include "recipe.h"

const Preset presets[N_PRESETS] = {
    {"lossless", "exact copies", "compression, resizing or any other change to the pixels"},
    {"jpeg", "JPEG at quality 75", "resizing, messengers, cropping or rotation"},
    {"social", "messengers: resizing, JPEG and WebP", "cropping, rotation or screenshots"},
    {"edit", "also cropping, rotation and tone changes",
     "thumbnails, small cut-outs, heavy filters or deliberate removal"},
    {"web", "also thumbnails, stretching, grey and a little brightening",
     "small cut-outs, heavy filters or deliberate removal"},
};

void
option_recipe (CommandLine *line, Recipe *recipe)
{
    option_text (line, "survive", 0, "LIST", &recipe->survive,
                 "Attacks to survive: lossless, jpeg, social, edit, web, camera, chains");
    option_number (line, "psnr", "DB", MIN_PSNR_DB, MAX_PSNR_DB, &recipe->psnr_db,
                   "Strength, as luma PSNR (to suit the picture, 40 or more)");
    option_text (line, "scheme", 0, "NAME", &recipe->scheme,
                 "auto, tcq-ira, nested-turbo or binary (auto)");
    option_flag (line, "luma-only", 0, &recipe->luma_only, "Leave the colours alone");
}

DpEmbedOptions *
recipe_to_options (const Recipe *recipe, guint n_threads, GError **error)
{
    g_autoptr (DpEmbedOptions) options = dp_embed_options_new ();
    if ((recipe->survive && !dp_embed_options_set_survive (options, recipe->survive, error)) ||
        (recipe->scheme && !dp_embed_options_set_scheme (options, recipe->scheme, error)) ||
        (recipe->psnr_db > 0 && !dp_embed_options_set_psnr (options, recipe->psnr_db, error)))
        return NULL;
    dp_embed_options_set_format (options, recipe->format, recipe->quality);
    dp_embed_options_set_strip (options, recipe->strip);
    dp_embed_options_set_luma_only (options, recipe->luma_only);
    dp_embed_options_set_threads (options, n_threads);
    return g_steal_pointer (&options);
}

gboolean
recipe_check (const Recipe *recipe, GError **error)
{
    g_autoptr (DpEmbedOptions) options = recipe_to_options (recipe, 1, error);
    return options != NULL;
}

char *
recipe_describe (const Recipe *recipe)
{
    return g_strdup_printf ("%s %s %.17g %d %d %d%s", recipe->survive ? recipe->survive : "auto",
                            recipe->scheme ? recipe->scheme : "auto", recipe->psnr_db,
                            recipe->format, recipe->quality, recipe->strip,
                            recipe->luma_only ? " luma" : "");
}

gboolean
recipe_find_capacity (const Recipe *recipe, const DpImage *image, guint n_threads, gsize *bytes,
                      GError **error)
{
    g_autoptr (DpEmbedOptions) options = recipe_to_options (recipe, n_threads, error);
    return options && dp_capacity (image, options, bytes, error);
}
