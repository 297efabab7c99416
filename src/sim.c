/* dirtypaper sim: error rates of a code on the dirty-paper channel. */
#include "commands.h"
#include "design/source.h"
#include "kit/job.h"
#include "kit/output.h"
#include "sim/binary.h"
#include "sim/plot.h"
#include "sim/report.h"
#include "sim/search.h"

#include <math.h>

#define DEFAULT_BLOCKS 10
#define DEFAULT_BLOCKS_UNTIL_ERRORS 100000
#define DEFAULT_INTERFERENCE_DB 20
#define MAX_BLOCKS 1000000000
#define MAX_POINTS 1000
#define MIN_SNR_DB (-30)
#define MAX_SNR_DB 60
/* By default a search runs enough blocks for its goal to allow so many errors, and as many at
 * least. */
#define DEFAULT_GOAL_ERRORS 20
#define DEFAULT_SEARCH_STEPS_PER_DB 20
#define DEFAULT_SEARCH_RANGE_DB 20
#define MIN_GOAL 1e-9
#define MAX_GOAL 0.25

typedef struct {
    const char *code, *snr, *flip, *csv, *html, *svg;
    guint64 blocks, search_blocks, enough_block_errors, enough_bit_errors, k, seed, max_iterations;
    double interference_db, top_share, weight, find_ber, find_fer;
    gboolean list, tagged, json, force;
} Arguments;

typedef struct {
    Arguments args;
    const char *command;
    const DpCodec *codec;
    Job *job;
    GPtrArray *results;
    Goal goal;       /* its rate is 0 unless this is a search */
    gboolean missed; /* the search found no point */
    double point;    /* the SNR in dB, or the flip rate, in hand */
    guint attempt;   /* at that point; see SearchRun */
    Tally tally;
} Simulation;

static void
add_options (CommandLine *line, Arguments *args)
{
    option_flag (line, "list", 0, &args->list, "List the codes, with their published figures");
    option_text (line, "code", 0, "NAME", &args->code, "The code to simulate, or a design file");
    option_text (line, "snr", 0, "DB", &args->snr,
                 "SNRs: a value, FROM:TO:STEP, or a list of them");
    option_text (line, "flip", 0, "P", &args->flip, "Flip rates, likewise, for a binary code");
    option_number (line, "weight", "W", 0.001, 0.5, &args->weight,
                   "Binary codes: lower the weight to W by time sharing");
    option_count (line, "blocks", "N", 1, MAX_BLOCKS, &args->blocks,
                  "Blocks at each point (10; or 100000 with a stop on errors)");
    option_count (line, "errors", "N", 1, MAX_BLOCKS, &args->enough_block_errors,
                  "End a point after N wrong blocks");
    option_count (line, "bit-errors", "N", 1, G_MAXINT64, &args->enough_bit_errors,
                  "End a point after N wrong bits");
    option_number (line, "find-ber", "RATE", MIN_GOAL, MAX_GOAL, &args->find_ber,
                   "Search for the point with this bit error rate, and confirm it");
    option_number (line, "find-fer", "RATE", MIN_GOAL, MAX_GOAL, &args->find_fer,
                   "Likewise, for this share of wrong blocks");
    option_count (line, "search-blocks", "N", 1, MAX_BLOCKS, &args->search_blocks,
                  "Blocks at each point before the confirmation (as --blocks)");
    option_count (line, "bits", "K", DP_CODEC_MIN_BITS, DP_CODEC_MAX_BITS, &args->k,
                  "Message bits in a block (as in --list)");
    option_number (line, "interference", "DB", -100, 80, &args->interference_db,
                   "Power of the interference over that of the signal (20)");
    option_number (line, "top-share", "T", 50, 100, &args->top_share,
                   "Nested turbo codes: percent of parity from the top encoder");
    option_count (line, "iterations", "N", 1, 100000, &args->max_iterations,
                  "Most iterations of the decoder (the code's own)");
    option_flag (line, "tagged", 0, &args->tagged,
                 "Give blocks a tag as marks have, and list-decode short ones");
    option_count (line, "seed", "N", 0, G_MAXINT64, &args->seed, "Seed of all that is random (0)");
    option_flag (line, "json", 0, &args->json, "Print a line of JSON for each point");
    option_text (line, "csv", 0, "FILE", &args->csv, "Write the results as CSV");
    option_text (line, "html", 0, "FILE", &args->html, "Plot the error curves on a page");
    option_text (line, "svg", 0, "FILE", &args->svg, "Plot them as a picture");
    option_flag (line, "force", 0, &args->force, "Replace these files if they exist");
}

/* Appends a value, or those of FROM:TO:STEP. */
static gboolean
parse_range (const char *name, const char *text, double min, double max, GArray *points,
             GError **error)
{
    g_auto (GStrv) parts = g_strsplit (text, ":", 0);
    double from, to, step;

    if (g_strv_length (parts) != 3) {
        if (strchr (text, ':'))
            return fail (error, "--%s takes a sweep as FROM:TO:STEP, not \"%s\"", name, text);
        if (!parse_number (name, text, min, max, &from, error))
            return FALSE;
        g_array_append_val (points, from);
        return TRUE;
    }
    if (!parse_number (name, parts[0], min, max, &from, error) ||
        !parse_number (name, parts[1], min, max, &to, error) ||
        !parse_number (name, parts[2], min - max, max - min, &step, error))
        return FALSE;
    double n_steps = floor (fabs ((to - from) / step) + 1e-6);
    if (!(n_steps < MAX_POINTS))
        return fail (error, "--%s %s has more than %d points; take a larger step", name, text,
                     MAX_POINTS);
    for (int i = 0; i <= (int) n_steps; i++) {
        double point = round ((from + i * copysign (step, to - from)) * 1e6) / 1e6;
        g_array_append_val (points, point);
    }
    return TRUE;
}

static GArray *
parse_points (const char *name, const char *text, double min, double max, GError **error)
{
    g_autoptr (GArray) points = g_array_new (FALSE, FALSE, sizeof (double));
    g_auto (GStrv) ranges = g_strsplit (text, ",", 0);

    for (guint i = 0; i == 0 || ranges[i]; i++)
        if (!parse_range (name, ranges[i] ? ranges[i] : "", min, max, points, error))
            return NULL;
    return g_steal_pointer (&points);
}

static guint64
get_seed (const Simulation *sim)
{
    return (sim->args.seed + sim->attempt) & G_MAXINT64;
}

static guint64
get_blocks (const Simulation *sim)
{
    return sim->args.search_blocks && sim->attempt == 0 ? sim->args.search_blocks
                                                        : sim->args.blocks;
}

static gboolean
is_within_goal (const Simulation *sim)
{
    return !sim->goal.rate ||
           goal_allows (&sim->goal, &sim->tally, dp_codec_get_k (sim->codec), get_blocks (sim));
}

static JsonObject *
run_block (guint64 block, guint n_threads, gpointer data, GError **error)
{
    const Simulation *sim = data;
    g_autoptr (DpCodecOptions) options = dp_codec_options_new ();

    dp_codec_options_set_seed (options, get_seed (sim));
    dp_codec_options_set_max_iterations (options, sim->args.max_iterations);
    dp_codec_options_set_tagged (options, sim->args.tagged);
    dp_codec_options_set_threads (options, n_threads);
    g_autoptr (DpTrial) trial = NULL;
    if (sim->args.flip && dp_codec_options_set_flip_rate (options, sim->point, error))
        trial = dp_codec_simulate_binary (sim->codec, block, options, error);
    else if (!sim->args.flip && dp_codec_options_set_snr_db (options, sim->point, error))
        trial = dp_codec_simulate (sim->codec, block, sim->args.interference_db, options, error);
    return trial ? trial_to_record (trial) : NULL;
}

static gboolean
count_block (G_GNUC_UNUSED guint64 block, JsonObject *trial, gpointer data)
{
    Simulation *sim = data;
    guint64 blocks = sim->args.enough_block_errors, bits = sim->args.enough_bit_errors;

    tally_add (&sim->tally, trial);
    return is_within_goal (sim) && !(blocks && sim->tally.block_errors >= blocks) &&
           !(bits && sim->tally.bit_errors >= bits);
}

static JsonObject *
describe_point (const Simulation *sim)
{
    JsonObject *result = json_object_new ();
    gsize k = dp_codec_get_k (sim->codec), n = dp_codec_get_n (sim->codec);
    double rate = (double) k / (double) n;

    record_set_text (result, "code", sim->args.code);
    record_set_rounded (result, "rate", rate, 6);
    json_object_set_int_member (result, "k", (gint64) k);
    json_object_set_int_member (result, "n", (gint64) n);
    if (sim->args.top_share)
        record_set_rounded (result, "top_share", sim->args.top_share, 2);
    if (sim->args.tagged)
        json_object_set_boolean_member (result, "tagged", TRUE);
    if (sim->args.flip)
        tally_report_weight (&sim->tally, rate, sim->point, result);
    else
        tally_report_gap (&sim->tally, rate, sim->point, result);
    tally_report_errors (&sim->tally, k, result);
    if (sim->goal.rate) {
        record_set_rounded (result, sim->goal.of_blocks ? "goal_fer" : "goal_ber", sim->goal.rate,
                            15);
        record_set_text (result, "stage", sim->attempt ? "confirmation" : "search");
        json_object_set_boolean_member (result, "reached", is_within_goal (sim));
    }
    if (!sim->args.flip)
        record_set_rounded (result, "interference_db", sim->args.interference_db, 6);
    json_object_set_int_member (result, "seed", (gint64) get_seed (sim));
    record_set_text (result, "version", dp_version ());
    record_set_text (result, "command", sim->command);
    return result;
}

static int
count_piped_files (const Arguments *args)
{
    return !g_strcmp0 (args->csv, "-") + !g_strcmp0 (args->html, "-") + !g_strcmp0 (args->svg, "-");
}

static gboolean
prints_table (const Arguments *args)
{
    return !args->json && count_piped_files (args) == 0;
}

static gboolean
run_point (double point, guint attempt, gboolean *reached, gpointer data, GError **error)
{
    Simulation *sim = data;
    g_autoptr (GString) stage = g_string_new (NULL);

    sim->point = point;
    sim->attempt = attempt;
    sim->tally = (Tally){0};
    g_string_printf (stage, "%.9g %s", point, sim->args.flip ? "flipped" : "dB");
    if (attempt)
        g_string_append_printf (stage, ", confirmation %u", attempt);
    if (!job_run (sim->job, stage->str, get_blocks (sim), run_block, count_block, sim, error))
        return FALSE;
    *reached = is_within_goal (sim);
    if (sim->tally.blocks == 0) /* more shards than blocks */
        return TRUE;

    JsonObject *result = describe_point (sim);
    g_ptr_array_add (sim->results, result);
    if (sim->args.json)
        record_print (result);
    else if (prints_table (&sim->args))
        sim_print_row (result, sim->results->len == 1);
    return TRUE;
}

static gboolean
run_points (Simulation *sim, const GArray *points, GError **error)
{
    gboolean reached;

    for (guint i = 0; i < points->len; i++)
        if (!run_point (g_array_index (points, double, i), 0, &reached, sim, error))
            return FALSE;
    return TRUE;
}

/* Settles the numbers of blocks of a search. */
static gboolean
plan_search (Simulation *sim, GError **error)
{
    Arguments *args = &sim->args;
    gsize k = dp_codec_get_k (sim->codec);
    double fewest = goal_count_blocks (&sim->goal, k, 1);

    if (job_is_sharded (sim->job))
        return fail (error, "each step of a search depends on the last, so it takes no --shard");
    if (!args->blocks)
        args->blocks = (guint64) CLAMP (goal_count_blocks (&sim->goal, k, DEFAULT_GOAL_ERRORS),
                                        DEFAULT_GOAL_ERRORS, MAX_BLOCKS);
    if ((double) args->blocks < fewest)
        return fail (error, "an error rate of %g takes --blocks %.0f or more to measure",
                     sim->goal.rate, fewest);
    return TRUE;
}

static gboolean
run_search (Simulation *sim, GArray *points, GError **error)
{
    double found;

    if (!plan_search (sim, error) ||
        !search_points (points, sim->args.flip != NULL, run_point, sim, &found, error))
        return FALSE;
    sim->missed = isnan (found);
    if (sim->missed)
        note ("%s was not confirmed to reach %g at any point; extend --%s", sim->args.code,
              sim->goal.rate, sim->args.flip ? "flip" : "snr");
    else if (found == g_array_index (points, double, 0))
        note ("the hardest point given reaches the goal, so a harder one may too");
    if (!sim->missed && prints_table (&sim->args))
        sim_print_verdict (sim->results->pdata[sim->results->len - 1]);
    return TRUE;
}

static gboolean
check_goal (const Arguments *args, GError **error)
{
    gboolean searches = args->find_ber || args->find_fer;

    if (args->find_ber && args->find_fer)
        return fail (error, "give only one of --find-ber and --find-fer");
    if (searches && (args->enough_block_errors || args->enough_bit_errors))
        return fail (error, "a search ends its own points; leave out --errors and --bit-errors");
    if (!searches && args->search_blocks)
        return fail (error, "--search-blocks needs --find-ber or --find-fer");
    return TRUE;
}

static gboolean
check_arguments (Arguments *args, GError **error)
{
    if (!args->code)
        return fail (error, "name a code with --code; \"dirtypaper sim --list\" shows them");
    if (args->json + count_piped_files (args) > 1)
        return fail (error, "only one of --json, --csv, --html and --svg can have standard output");
    if (!check_goal (args, error))
        return FALSE;
    if (!args->blocks && !args->find_ber && !args->find_fer)
        args->blocks = args->enough_block_errors || args->enough_bit_errors
                           ? DEFAULT_BLOCKS_UNTIL_ERRORS
                           : DEFAULT_BLOCKS;
    return (!args->csv || output_check (args->csv, args->force, NULL, error)) &&
           (!args->html || output_check (args->html, args->force, NULL, error)) &&
           (!args->svg || output_check (args->svg, args->force, NULL, error));
}

static gboolean
write_results (const Arguments *args, const char *path, GString *(*format) (const GPtrArray *),
               const GPtrArray *results, GError **error)
{
    if (!path)
        return TRUE;
    g_autoptr (GString) text = results->len > 0 ? format (results) : g_string_new (NULL);
    return output_write (path, text->str, text->len, args->force, error);
}

/* Returns the SNRs from the capacity limit up. */
static GArray *
list_default_snrs (const DpCodeSpec *spec)
{
    GArray *points = g_array_new (FALSE, FALSE, sizeof (double));
    double rate = (double) dp_code_spec_get_k (spec) / (double) dp_code_spec_get_n (spec);
    double first = ceil (MAX (capacity_snr_db (rate), MIN_SNR_DB) * DEFAULT_SEARCH_STEPS_PER_DB);

    for (int i = 0; i < DEFAULT_SEARCH_RANGE_DB * DEFAULT_SEARCH_STEPS_PER_DB; i++) {
        double point = (first + i) / DEFAULT_SEARCH_STEPS_PER_DB;
        g_array_append_val (points, point);
    }
    return points;
}

/* Returns the SNRs or the flip rates to simulate, whichever suit the code. */
static GArray *
read_points (const Arguments *args, const DpCodeSpec *spec, GError **error)
{
    gboolean binary = dp_code_spec_is_binary (spec);

    if (binary && args->flip && !args->snr)
        return parse_points ("flip", args->flip, 0, 0.5, error);
    if (!binary && args->snr && !args->flip && !args->weight)
        return parse_points ("snr", args->snr, MIN_SNR_DB, MAX_SNR_DB, error);
    if (!binary && (args->find_ber || args->find_fer) && !args->flip && !args->weight)
        return list_default_snrs (spec);
    if (binary)
        fail (error, "%s is a binary code: give a flip rate and no SNR, as in --flip %g",
              args->code, dp_code_spec_get_flip_rate (spec));
    else
        fail (error, "%sgive the SNR in dB, as in --snr -2.9 or --snr -3:-2.8:0.05",
              args->flip || args->weight ? "--flip and --weight are for binary codes; " : "");
    return NULL;
}

static gboolean
share_time (DpCodec *codec, const DpCodeSpec *spec, double weight, GError **error)
{
    double full = dp_code_spec_get_weight (spec);

    if (weight > full)
        return fail (error, "--weight can only lower this code's weight, which is %g", full);
    return dp_codec_set_host_length (
        codec, (gsize) ceil (full / weight * (double) dp_codec_get_n (codec)), error);
}

static gboolean
simulate (Simulation *sim, Job *job, GError **error)
{
    const Arguments *args = &sim->args;
    g_autofree char *identity = NULL;
    g_autoptr (DpCodeSpec) spec = code_open (args->code, &identity, error);
    g_autoptr (GArray) points = spec ? read_points (args, spec, error) : NULL;
    gboolean ready =
        points && (!args->top_share || dp_code_spec_set_top_share (spec, args->top_share, error));
    g_autoptr (DpCodec) codec = ready ? dp_codec_new (spec, args->k, error) : NULL;
    g_autoptr (GPtrArray) results =
        g_ptr_array_new_with_free_func ((GDestroyNotify) json_object_unref);

    if (!codec || (args->weight && !share_time (codec, spec, args->weight, error)))
        return FALSE;
    sim->codec = codec;
    sim->job = job;
    sim->results = results;
    sim->goal = (Goal){args->find_fer > 0, MAX (args->find_fer, args->find_ber)};
    /* The points and the number of blocks are left out, so a later run can extend a journal. */
    job_describe (job, "sim %s %zu %zu %.17g %.17g %" G_GUINT64_FORMAT " %" G_GUINT64_FORMAT,
                  identity, dp_codec_get_k (codec), dp_codec_get_n (codec), args->interference_db,
                  args->top_share, args->seed, args->max_iterations);
    if (args->tagged)
        job_describe (job, "tagged");
    if (!job_start (job, NULL, error) ||
        !(sim->goal.rate ? run_search (sim, points, error) : run_points (sim, points, error)))
        return FALSE;
    if (!write_results (args, args->csv, sim_format_csv, results, error) ||
        !write_results (args, args->html, sim_format_html, results, error) ||
        !write_results (args, args->svg, sim_format_svg, results, error))
        return FALSE;
    job_finish (job);
    return TRUE;
}

Status
command_sim (char **argv, GError **error)
{
    g_autofree char *command = command_line_quote (argv);
    Simulation sim = {.args = {.interference_db = DEFAULT_INTERFERENCE_DB}, .command = command};
    g_autoptr (CommandLine) line = command_line_new (
        "--code NAME (--snr DB | --flip P | --find-ber RATE | --find-fer RATE) | --list",
        "Measures a code's error rates. Random bits go through the real encoder, Gaussian\n"
        "interference and noise, and a decoder that gets only the received samples.",
        "Examples:\n"
        "  dirtypaper sim --code tcq256-ira --snr -2.96\n"
        "  dirtypaper sim --code binary-ldpc --flip 0.1\n"
        "  dirtypaper sim --code picture-half --bits 210 --tagged --find-fer 0.01\n"
        "  dirtypaper sim --code picture-half --bits 2048 --snr 1:2.5:0.25 --errors 50 --csv "
        "fer.csv");
    add_options (line, &sim.args);
    g_autoptr (Job) job = job_new (line);

    if (!command_line_parse (line, argv, 0, 0, error))
        return STATUS_TROUBLE;
    gboolean done = sim.args.list
                        ? sim_print_codes (sim.args.json, error)
                        : check_arguments (&sim.args, error) && simulate (&sim, job, error);
    if (!done)
        return STATUS_TROUBLE;
    return sim.missed ? STATUS_NO : STATUS_DONE;
}
