#include "bench/subject.h"

#include "bench/outside.h"
#include "kit/console.h"
#include "kit/hex.h"

#include <math.h>
#include <string.h>

/* Keys are numbers, which suit both the tools that want a number and those that want a password. */
#define TOOL_KEY 271828
#define TOOL_WRONG_KEY 314159

void
marked_clear (Marked *marked)
{
    g_bytes_unref (marked->message);
    g_free (marked->refusal);
    dp_mark_free (marked->mark);
    dp_image_free (marked->tool_image);
}

static GBytes *
make_message (const Subject *subject, gsize n_bytes)
{
    static const char letters[] = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS;
    const Tool *tool = subject->variant->tool;
    gboolean as_text = tool && outside_uses (tool->embed, "{text}");
    g_autoptr (GRand) random =
        g_rand_new_with_seed_array ((guint32[]){subject->seed, subject->seed >> 32, n_bytes}, 3);
    guint8 *message = g_malloc (n_bytes);
    for (gsize i = 0; i < n_bytes; i++) {
        guint32 value = g_rand_int (random);
        message[i] = as_text ? (guint8) letters[value % (sizeof letters - 1)] : (guint8) value;
    }
    return g_bytes_new_take (message, n_bytes);
}

static Call
make_call (const Subject *subject, const DpImage *image, gsize n_bytes)
{
    return (Call){
        .image = image,
        .n_bytes = n_bytes,
        .key = TOOL_KEY,
        .psnr_db = subject->variant->recipe.psnr_db,
        .timeout_seconds = subject->plan->timeout_seconds,
    };
}

/* If this returns NULL, the answer's complaint gives the cause. */
static DpImage *
load_answer (Answer *answer)
{
    if (!answer->output)
        return NULL;
    g_autoptr (GError) error = NULL;
    DpImage *image = dp_image_new_from_data (g_bytes_get_data (answer->output, NULL),
                                             g_bytes_get_size (answer->output), NULL, &error);
    if (!image)
        answer->complaint = g_strconcat ("its output: ", error->message, NULL);
    return image;
}

static gboolean
embed_by_tool (const Subject *subject, Marked *marked, GError **error)
{
    Call call = make_call (subject, subject->original, g_bytes_get_size (marked->message));
    call.message = marked->message;
    g_auto (Answer) answer = {0};
    if (!outside_run (subject->variant->tool->embed, &call, &answer, error))
        return FALSE;
    marked->image = marked->tool_image = load_answer (&answer);
    marked->refusal = g_steal_pointer (&answer.complaint);
    marked->seconds = answer.seconds;
    return TRUE;
}

gboolean
subject_embed (const Subject *subject, gsize n_bytes, Marked *marked, GError **error)
{
    marked->message = make_message (subject, n_bytes);
    if (subject->variant->tool)
        return embed_by_tool (subject, marked, error);

    g_autoptr (DpEmbedOptions) options =
        recipe_to_options (&subject->variant->recipe, subject->n_threads, error);
    if (!options)
        return FALSE;
    g_autoptr (DpKey) key = dp_key_new_default ();
    g_autoptr (GError) refusal = NULL;
    g_autoptr (GTimer) timer = g_timer_new ();
    marked->mark = dp_embed (subject->original, key, g_bytes_get_data (marked->message, NULL),
                             n_bytes, options, &refusal);
    marked->seconds = g_timer_elapsed (timer, NULL);
    if (marked->mark)
        marked->image = dp_mark_get_image (marked->mark);
    else
        marked->refusal = g_strdup (refusal->message);
    return TRUE;
}

/* Tools that print add a newline, and some print hexadecimal. */
static Verdict
judge_output (GBytes *output, GBytes *sent)
{
    if (g_bytes_equal (output, sent))
        return READ_EXACT;
    gsize size;
    const char *data = g_bytes_get_data (output, &size);
    g_autofree char *text = g_strstrip (g_strdup (data));
    if (strlen (data) == size && !*text)
        return READ_NOTHING;
    g_autoptr (GBytes) line = g_bytes_new (data, size - (data[size - 1] == '\n'));
    g_autoptr (GBytes) from_hex = hex_decode (text);
    return g_bytes_equal (line, sent) || (from_hex && g_bytes_equal (from_hex, sent)) ? READ_EXACT
                                                                                      : READ_OTHER;
}

static gboolean
extract_by_tool (const Subject *subject, const DpImage *image, gboolean right_key, GBytes *sent,
                 Readback *readback, GError **error)
{
    Call call = make_call (subject, image, g_bytes_get_size (sent));
    call.key = right_key ? TOOL_KEY : TOOL_WRONG_KEY;
    g_auto (Answer) answer = {0};
    if (!outside_run (subject->variant->tool->extract, &call, &answer, error))
        return FALSE;
    *readback = (Readback){answer.output ? judge_output (answer.output, sent) : READ_NOTHING,
                           answer.seconds, NAN};
    return TRUE;
}

gboolean
subject_extract (const Subject *subject, const DpImage *image, gboolean right_key, GBytes *sent,
                 Readback *readback, GError **error)
{
    if (subject->variant->tool)
        return extract_by_tool (subject, image, right_key, sent, readback, error);

    g_autoptr (DpKey) key = right_key ? dp_key_new_default () : dp_key_new_random ();
    g_autoptr (DpExtractOptions) options = dp_extract_options_new ();
    dp_extract_options_set_threads (options, subject->n_threads);
    g_autoptr (GTimer) timer = g_timer_new ();
    g_autoptr (DpReading) reading = dp_extract (image, key, options, error);
    if (!reading)
        return FALSE;
    *readback = (Readback){READ_NOTHING, g_timer_elapsed (timer, NULL), NAN};
    GBytes *message = dp_reading_get_message (reading);
    if (message) {
        readback->verdict = g_bytes_equal (message, sent) ? READ_EXACT : READ_OTHER;
        readback->margin_db = dp_reading_get_margin_db (reading);
    }
    return TRUE;
}

static DpImage *
attack_by_command (const Subject *subject, const DpImage *image, const Attack *attack,
                   GError **error)
{
    Call call = make_call (subject, image, 0);
    g_auto (Answer) answer = {0};
    if (!outside_run (attack->command, &call, &answer, error))
        return NULL;
    DpImage *damaged = load_answer (&answer);
    if (!damaged)
        fail (error, "%s", answer.complaint);
    return damaged;
}

gboolean
subject_attack_and_extract (const Subject *subject, const Marked *marked, const Attack *attack,
                            Readback *readback, GError **error)
{
    g_autoptr (DpImage) damaged =
        attack->command ? attack_by_command (subject, marked->image, attack, error)
                        : dp_attack (marked->image, attack->name, subject->seed, error);
    if (!damaged)
        g_prefix_error (error, "attack \"%s\": ", attack->name);
    return damaged && subject_extract (subject, damaged, TRUE, marked->message, readback, error);
}

gboolean
subject_has_keys (const Subject *subject)
{
    return !subject->variant->tool || outside_uses (subject->variant->tool->extract, "{key}");
}
