#include "embed/layer.h"

DpLayer *
dp_layer_new (const DpRequest *request, DpLayout layout, const char *list, gboolean reads_intact,
              GError **error)
{
    const DpCanvas *canvas = request->canvas;
    GPtrArray *chains = dp_chains_parse (list, error);
    if (!chains)
        return NULL;
    for (guint i = 0; i < chains->len; i++)
        reads_intact &= dp_chain_harm (chains->pdata[i]) != 0;
    if (reads_intact)
        g_ptr_array_add (chains, dp_chain_parse ("none", NULL));

    DpLayer *layer = g_new0 (DpLayer, 1);
    layer->layout = layout;
    layer->job = (DpJob){.canvas = canvas,
                         .width = (int) dp_image_get_width (canvas->image),
                         .height = (int) dp_image_get_height (canvas->image),
                         .opacity = canvas->opacity,
                         .key = canvas->key,
                         .scheme = request->options->scheme,
                         .chains = chains,
                         .n_threads = request->options->n_threads,
                         .progress = request->progress};
    layer->job.name = dp_chains_text (chains);
    return layer;
}

void
dp_layer_free (DpLayer *layer)
{
    if (!layer)
        return;
    if (layer->writer)
        dp_writer_of (layer->layout)->free (layer->writer);
    g_ptr_array_unref (layer->job.chains);
    g_free (layer->job.name);
    g_free (layer->margins_db);
    g_free (layer);
}

gboolean
dp_layer_begin (DpLayer *layer, DpBudget budget, GError **error)
{
    if (!layer->is_begun)
        layer->writer = dp_writer_of (layer->layout)->new (&layer->job, error);
    layer->is_begun = TRUE;
    layer->budget = budget;
    layer->aimed_db = budget.margin_db;
    layer->forecast = layer->proven = (DpForecast){0};
    return layer->writer != NULL;
}
