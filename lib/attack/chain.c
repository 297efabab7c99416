/* Describes chains, and runs them. */
#include "attack/step.h"

#include <math.h>

void
dp_chain_free (DpChain *chain)
{
    if (!chain)
        return;
    g_free (chain->text);
    g_array_unref (chain->steps);
    g_ptr_array_unref (chain->step_texts);
    g_free (chain);
}

const char *
dp_chain_text (const DpChain *chain)
{
    return chain->text;
}

static const DpStep *
step_at (const DpChain *chain, guint index)
{
    return &g_array_index (chain->steps, DpStep, index);
}

static DpHarm
step_harm (const DpStep *step)
{
    if (step->type->on_pixels == dp_step_rotate && fmod (step->value, 90) == 0)
        return DP_HARM_TURN;
    return step->type->harm;
}

guint
dp_chain_harm (const DpChain *chain)
{
    guint harm = 0;

    for (guint i = 0; i < chain->steps->len; i++)
        harm |= step_harm (step_at (chain, i));
    return harm;
}

gboolean
dp_chain_has_step (const DpChain *chain, const char *name)
{
    for (guint i = 0; i < chain->steps->len; i++)
        if (g_str_equal (step_at (chain, i)->type->name, name))
            return TRUE;
    return FALSE;
}

gboolean
dp_chain_bends (const DpChain *chain)
{
    for (guint i = 0; i < chain->steps->len; i++) {
        const DpStepType *type = step_at (chain, i)->type;
        if (type->on_pixels == dp_step_stretch || type->on_pixels == dp_step_perspective ||
            type->on_pixels == dp_step_paste || type->on_image == dp_step_camera)
            return TRUE;
    }
    return FALSE;
}

char *
dp_chains_text (const GPtrArray *chains)
{
    GString *list = g_string_new (NULL);

    for (guint i = 0; i < chains->len; i++)
        g_string_append_printf (list, "%s%s", i ? "," : "", dp_chain_text (chains->pdata[i]));
    return g_string_free (list, FALSE);
}

guint
dp_chains_harm (const GPtrArray *chains)
{
    guint harm = 0;

    for (guint i = 0; i < chains->len; i++)
        harm |= dp_chain_harm (chains->pdata[i]);
    return harm;
}

double
dp_chain_flip_rate (const DpChain *chain)
{
    double rate = 0;

    for (guint i = 0; i < chain->steps->len; i++)
        if (step_harm (step_at (chain, i)) == DP_HARM_BITS)
            rate += step_at (chain, i)->value * (1 - 2 * rate);
    return rate;
}

/* Gives the share of each side that the step keeps. */
static double
kept_side (const DpStep *step)
{
    if (step->type->on_pixels == dp_step_crop)
        return sqrt (step->value);
    return step->type->on_pixels == dp_step_cutout ? step->value : 1;
}

double
dp_chain_scale (const DpChain *chain, int width, int height)
{
    /* The size of what is kept, in the picture's own pixels, and the scale of each of its sides. */
    double kept[2] = {width, height}, scales[2] = {1, 1}, least = 1;
    int across = 0;

    for (guint i = 0; i < chain->steps->len; i++) {
        const DpStep *step = step_at (chain, i);
        const DpStepType *type = step->type;
        double longest = MAX (kept[0] * scales[0], kept[1] * scales[1]), growth = 1, factor = 1;

        if (kept_side (step) < 1)
            growth = kept_side (step);
        else if (type->on_pixels == dp_step_paste)
            growth = 1 / sqrt (step->value);
        else if (type->on_pixels == dp_step_resize)
            factor = step->value;
        else if (type->on_pixels == dp_step_fit)
            factor = MIN (1, step->value / longest);
        else if (type->on_image == dp_step_camera)
            factor = MIN (1, DP_CAMERA_SHOWN_SIDE / longest);
        else if (type->on_pixels == dp_step_stretch)
            scales[across] *= step->value;
        else if (type->on_pixels == dp_step_rotate && fabs (fmod (step->value, 180)) == 90)
            across = !across;
        for (int side = 0; side < 2; side++) {
            kept[side] *= growth;
            scales[side] *= factor;
            least = MIN (least, scales[side]);
        }
    }
    return least;
}

double
dp_chain_kept_side (const DpChain *chain)
{
    double share = 1;

    for (guint i = 0; i < chain->steps->len; i++)
        share *= kept_side (step_at (chain, i));
    return share;
}

/* Gives the chain without the steps that do @dropped harm, and with @filter, such as ":box", added
 * to those that resample and name none. */
static DpChain *
derive (const DpChain *chain, guint dropped, const char *filter)
{
    g_autoptr (GString) text = g_string_new (NULL);

    for (guint i = 0; i < chain->steps->len; i++) {
        const DpStep *step = step_at (chain, i);
        if (!(step_harm (step) & dropped))
            g_string_append_printf (
                text, "%s%s%s", text->len ? "+" : "", (const char *) chain->step_texts->pdata[i],
                step_harm (step) == DP_HARM_SCALE && !step->names_filter ? filter : "");
    }
    return dp_chain_parse (text->len ? text->str : "none", NULL);
}

DpChain *
dp_chain_without (const DpChain *chain, guint harm)
{
    return derive (chain, harm, "");
}

DpChain *
dp_chain_cruder (const DpChain *chain)
{
    for (guint i = 0; i < chain->steps->len; i++)
        if (step_harm (step_at (chain, i)) == DP_HARM_SCALE && !step_at (chain, i)->names_filter)
            return derive (chain, 0, ":bilinear");
    return NULL;
}

DpChain *
dp_chain_with_mozjpeg (const DpChain *chain)
{
    g_autoptr (GString) text = g_string_new (NULL);
    gboolean has_jpeg = FALSE;

    for (guint i = 0; i < chain->steps->len; i++) {
        gboolean is_jpeg = step_at (chain, i)->type->on_image == dp_step_jpeg;
        g_string_append_printf (text, "%s%s%s", i ? "+" : "", is_jpeg ? "moz" : "",
                                (const char *) chain->step_texts->pdata[i]);
        has_jpeg |= is_jpeg;
    }
    return has_jpeg ? dp_chain_parse (text->str, NULL) : NULL;
}

static DpImage *
apply_step (const DpStep *step, const DpImage *image, GError **error)
{
    if (step->type->on_image)
        return step->type->on_image (image, step, error);

    const DpRaster *pixels = dp_image_raster (image, error);
    g_autoptr (DpRaster) bytes =
        pixels ? dp_raster_convert (pixels, pixels->n_channels, 255, error) : NULL;
    return dp_image_new_from_raster (bytes ? step->type->on_pixels (bytes, step, error) : NULL,
                                     NULL);
}

DpImage *
dp_chain_apply (const DpChain *chain, const DpImage *image, guint64 seed, GError **error)
{
    g_autoptr (DpImage) current = dp_image_ref (image);

    for (guint i = 0; i < chain->steps->len; i++) {
        DpStep step = *step_at (chain, i);
        DpStream stream;

        dp_stream_init_public (&stream, seed, "attack", i);
        step.stream = &stream;
        DpImage *next = apply_step (&step, current, error);
        if (!next)
            return NULL;
        dp_image_free (current);
        current = next;
    }
    if (!current->jpeg)
        return dp_image_new_from_raster (dp_raster_ref (current->pixels), NULL);
    return dp_image_strip (current, TRUE, error);
}

DpImage *
dp_attack (const DpImage *image, const char *chain, guint64 seed, GError **error)
{
    g_autoptr (DpChain) parsed = dp_chain_parse (chain, error);
    return parsed ? dp_chain_apply (parsed, image, seed, error) : NULL;
}
