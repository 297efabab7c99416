#include "bench/plan.h"

#include "bench/outside.h"

#include "kit/console.h"

#include <string.h>

#define DEFAULT_ATTACKS                                                                            \
    "none,jpeg:90,jpeg:75,jpeg:60,jpeg:45,jpeg:30,jpeg:15,noise:2,noise:5,noise:8,noise:12,"       \
    "resize:0.75,resize:0.5,resize:0.35,resize:0.25,crop:0.9,crop:0.75,crop:0.5,crop:0.3,"         \
    "edit,blur:1,gain:0.9,cover:0.1,mirror"
#define DEFAULT_TIMEOUT_SECONDS 300

void
option_plan (CommandLine *line, PlanOptions *options)
{
    *options = (PlanOptions){.seed = 1, .timeout_seconds = DEFAULT_TIMEOUT_SECONDS};
    option_text (line, "bytes", 0, "LIST", &options->bytes, "Message sizes (" DEFAULT_BYTES ")");
    option_text (line, "psnr", 0, "LIST", &options->psnr, "Strengths in dB, or auto (auto)");
    option_text (line, "scheme", 0, "LIST", &options->schemes, "Schemes (auto)");
    option_texts (line, "survive", 0, "LIST", &options->survive,
                  "What the embedder is told; repeat it to compare (auto)");
    option_text (line, "attacks", 0, "LIST", &options->attacks,
                 "What is done to each mark (sweeps, and the preset edit)");
    option_text (line, "suite", 0, "NAME", &options->suite,
                 "A published evaluation's attacks, size and PSNR: videoseal");
    option_texts (line, "attack-command", 0, "NAME=CMD", &options->attack_commands,
                  "Also attack with a program that reads {in} and writes {out}");
    option_text (line, "search", 0, "LIST", &options->search,
                 "Find the largest message for each of these (" DEFAULT_SEARCH ")");
    option_text (line, "search-psnr", 0, "LIST", &options->search_psnr,
                 "Strengths to search at (" DEFAULT_SEARCH_PSNR ")");
    option_flag (line, "no-search", 0, &options->no_search,
                 "Do not search; implied by --bytes, --attacks or --suite");
    option_texts (line, "tool", 0, "NAME", &options->tool_names,
                  "Also put another tool through the trials");
    option_texts (line, "tool-embed", 0, "CMD", &options->tool_embeds,
                  "It marks {in} with {message}, {hex} or {text} as {out}");
    option_texts (line, "tool-extract", 0, "CMD", &options->tool_extracts,
                  "It reads {in}, and prints the message or writes it to {out}");
    option_count (line, "timeout", "SECONDS", 1, G_MAXINT32, &options->timeout_seconds,
                  "Time allowed to an outside command (300)");
    option_count (line, "seed", "N", 0, G_MAXINT64, &options->seed,
                  "Seed of the messages and random attacks (1)");
}

static void
tool_free (gpointer data)
{
    Tool *tool = data;
    g_free (tool->name);
    g_strfreev (tool->embed);
    g_strfreev (tool->extract);
    g_free (tool);
}

static void
attack_free (gpointer data)
{
    Attack *attack = data;
    g_free (attack->name);
    g_strfreev (attack->command);
    g_free (attack);
}

static void
variant_free (gpointer data)
{
    Variant *variant = data;
    g_ptr_array_unref (variant->attacks);
    g_free (variant->label);
    g_free (variant);
}

void
plan_free (Plan *plan)
{
    g_ptr_array_unref (plan->variants);
    g_ptr_array_unref (plan->attacks);
    g_ptr_array_unref (plan->tools);
    g_string_chunk_free (plan->texts);
    g_free (plan);
}

static guint
count_texts (const char *const *texts)
{
    return texts ? g_strv_length ((char **) texts) : 0;
}

static gboolean
read_tools (Plan *plan, const PlanOptions *options, GError **error)
{
    guint n_tools = count_texts (options->tool_embeds), n_names = count_texts (options->tool_names);
    if (count_texts (options->tool_extracts) != n_tools || (n_names > 0 && n_names != n_tools))
        return fail (error, "each --tool needs one --tool-embed and one --tool-extract");
    for (guint i = 0; i < n_tools; i++) {
        Tool *tool = g_new0 (Tool, 1);
        g_ptr_array_add (plan->tools, tool);
        if (!(tool->embed = outside_parse ("tool-embed", options->tool_embeds[i], error)) ||
            !(tool->extract = outside_parse ("tool-extract", options->tool_extracts[i], error)))
            return FALSE;
        tool->name = g_utf8_make_valid (n_names ? options->tool_names[i] : tool->embed[0], -1);
    }
    return TRUE;
}

static const Attack *
find_attack (const GPtrArray *attacks, const char *name)
{
    for (guint i = 0; i < attacks->len; i++)
        if (strcmp (((const Attack *) attacks->pdata[i])->name, name) == 0)
            return attacks->pdata[i];
    return NULL;
}

static void
add_attack (GPtrArray *attacks, const char *name, char **command)
{
    Attack attack = {g_utf8_make_valid (name, -1), g_strdupv (command)};
    g_ptr_array_add (attacks, g_memdup2 (&attack, sizeof attack));
}

static gboolean
add_chains (GPtrArray *attacks, const char *list, GError **error)
{
    g_auto (GStrv) chains = dp_attack_expand (list, error);
    for (guint i = 0; chains && chains[i]; i++)
        if (!find_attack (attacks, chains[i]))
            add_attack (attacks, chains[i], NULL);
    return chains != NULL;
}

static gboolean
add_outside_attack (GPtrArray *attacks, const char *text, GError **error)
{
    g_auto (GStrv) parts = g_strsplit (text, "=", 2);
    if (g_strv_length (parts) != 2 || !*parts[0] || strpbrk (parts[0], "{,"))
        return fail (error, "--attack-command takes NAME=COMMAND, as in "
                            "'swirl=convert {in} -swirl 5 {out}'");
    g_auto (GStrv) chains = dp_attack_expand (parts[0], NULL);
    if (chains || find_attack (attacks, parts[0]))
        return fail (error, "--attack-command: the name \"%s\" is taken", parts[0]);
    g_auto (GStrv) command = outside_parse ("attack-command", parts[1], error);
    if (command)
        add_attack (attacks, parts[0], command);
    return command != NULL;
}

static gboolean
add_suite (Plan *plan, const char *name, GError **error)
{
    if (!(plan->suite = suite_find (name, error)))
        return FALSE;
    for (guint i = 0; i < plan->suite->n_groups; i++)
        if (!add_chains (plan->attacks, plan->suite->groups[i].chains, error))
            return FALSE;
    return TRUE;
}

static gboolean
add_default_attacks (Plan *plan, const PlanOptions *options, GError **error)
{
    /* Whoever says what to survive, and no more, wants to see that among the results. */
    for (guint i = 0; i < count_texts (options->survive); i++)
        if (strcmp (options->survive[i], "auto") != 0 &&
            !add_chains (plan->attacks, options->survive[i], error))
            return FALSE;
    return add_chains (plan->attacks, DEFAULT_ATTACKS, error);
}

static gboolean
read_attacks (Plan *plan, const PlanOptions *options, GError **error)
{
    if ((options->suite && !add_suite (plan, options->suite, error)) ||
        (options->attacks && !add_chains (plan->attacks, options->attacks, error)) ||
        (plan->attacks->len == 0 && !add_default_attacks (plan, options, error)))
        return FALSE;
    for (guint i = 0; i < count_texts (options->attack_commands); i++)
        if (!add_outside_attack (plan->attacks, options->attack_commands[i], error))
            return FALSE;
    return TRUE;
}

GPtrArray *
plan_expand_target (const Plan *plan, const char *target, GError **error)
{
    g_autoptr (GPtrArray) attacks = g_ptr_array_new_with_free_func (attack_free);
    const Attack *known = find_attack (plan->attacks, target);
    if (known)
        add_attack (attacks, known->name, known->command);
    return known || add_chains (attacks, target, error) ? g_steal_pointer (&attacks) : NULL;
}

Plan *
plan_new (const PlanOptions *options, GError **error)
{
    g_autoptr (Plan) plan = g_new (Plan, 1);
    *plan = (Plan){
        .attacks = g_ptr_array_new_with_free_func (attack_free),
        .variants = g_ptr_array_new_with_free_func (variant_free),
        .tools = g_ptr_array_new_with_free_func (tool_free),
        .texts = g_string_chunk_new (256),
        .seed = options->seed,
        .timeout_seconds = options->timeout_seconds,
    };
    return read_tools (plan, options, error) && read_attacks (plan, options, error)
               ? g_steal_pointer (&plan)
               : NULL;
}

static void
describe_command (GString *text, char **words)
{
    g_autofree char *command = words ? command_line_quote (words) : NULL;
    g_string_append_printf (text, "%s\n", command ? command : "");
}

char *
plan_describe (const Plan *plan)
{
    GString *text = g_string_new (NULL);
    g_string_append_printf (text, "%" G_GUINT64_FORMAT " %u\n", plan->seed, plan->timeout_seconds);
    for (guint i = 0; i < plan->variants->len; i++) {
        const Variant *variant = plan->variants->pdata[i];
        g_autofree char *recipe = recipe_describe (&variant->recipe);
        g_string_append_printf (text, "%s %s %zu\n", variant->label, recipe, variant->n_bytes);
        if (variant->tool) {
            describe_command (text, variant->tool->embed);
            describe_command (text, variant->tool->extract);
        }
        for (guint j = 0; j < variant->attacks->len; j++) {
            const Attack *attack = variant->attacks->pdata[j];
            g_string_append (text, attack->name);
            describe_command (text, attack->command);
        }
    }
    return g_string_free (text, FALSE);
}
