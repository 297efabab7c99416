#include "embed/options.h"

static const char *const schemes[] = {"auto", "tcq-ira", "nested-turbo", "binary"};

const DpEmbedOptions *
dp_embed_options_or_defaults (const DpEmbedOptions *options)
{
    static const DpEmbedOptions defaults = {.scheme = "auto"};
    return options ? options : &defaults;
}

double
dp_embed_options_least_psnr_db (const DpEmbedOptions *options)
{
    return options->psnr_db > 0 ? options->psnr_db : DP_LEAST_AUTOMATIC_PSNR_DB;
}

DpEmbedOptions *
dp_embed_options_new (void)
{
    return g_memdup2 (dp_embed_options_or_defaults (NULL), sizeof (DpEmbedOptions));
}

void
dp_embed_options_free (DpEmbedOptions *options)
{
    if (options)
        g_free (options->survive);
    g_free (options);
}

gboolean
dp_embed_options_set_survive (DpEmbedOptions *options, const char *list, GError **error)
{
    g_auto (GStrv) chains = list ? dp_attack_expand (list, error) : NULL;
    if (list && !chains)
        return FALSE;
    g_free (options->survive);
    options->survive = g_strdup (list);
    return TRUE;
}

gboolean
dp_embed_options_set_psnr (DpEmbedOptions *options, double psnr_db, GError **error)
{
    if (!(psnr_db >= 20 && psnr_db <= 70)) {
        g_set_error_literal (error, DP_ERROR, DP_ERROR_INVALID,
                             "the PSNR must be from 20 to 70 dB; 42 is strong and 48 is faint");
        return FALSE;
    }
    options->psnr_db = psnr_db;
    return TRUE;
}

gboolean
dp_embed_options_set_scheme (DpEmbedOptions *options, const char *scheme, GError **error)
{
    for (gsize i = 0; i < G_N_ELEMENTS (schemes); i++)
        if (g_str_equal (scheme, schemes[i])) {
            options->scheme = schemes[i];
            return TRUE;
        }
    g_set_error (error, DP_ERROR, DP_ERROR_INVALID,
                 "there is no scheme \"%s\"; take auto, tcq-ira, nested-turbo or binary", scheme);
    return FALSE;
}

void
dp_embed_options_set_format (DpEmbedOptions *options, DpFormat format, int quality)
{
    options->format = format;
    options->quality = quality;
}

void
dp_embed_options_set_strip (DpEmbedOptions *options, gboolean strip)
{
    options->strip = strip;
}

void
dp_embed_options_set_luma_only (DpEmbedOptions *options, gboolean luma_only)
{
    options->luma_only = luma_only;
}

void
dp_embed_options_set_threads (DpEmbedOptions *options, guint n_threads)
{
    options->n_threads = n_threads;
}

void
dp_embed_options_set_progress (DpEmbedOptions *options, DpProgressFunc func, gpointer data)
{
    options->progress = func;
    options->progress_data = data;
}
