/* The public design tools and their options. Each calls the tool of the design's scheme. */
#include "base/range.h"
#include "design/scheme.h"

#include <string.h>
#ifdef HAVE_GLPK
#include <glpk.h>
#endif

static const DpDesignOptions defaults = {
    .n_samples = 100000,
    .priors = DP_PRIORS_GAUSSIAN,
    .min_intercept = 0.001,
    .max_degree = 1000,
};

DpDesignOptions *
dp_design_options_new (void)
{
    return g_memdup2 (&defaults, sizeof defaults);
}

void
dp_design_options_free (DpDesignOptions *options)
{
    g_free (options);
}

gboolean
dp_design_options_set_probe (DpDesignOptions *options, gsize n_samples, GError **error)
{
    if (!dp_check_range ("the samples of a probe", (double) n_samples, 1e4, 1e7, error))
        return FALSE;
    options->n_samples = n_samples;
    return TRUE;
}

gboolean
dp_design_options_set_priors (DpDesignOptions *options, DpPriors priors, GError **error)
{
    if (!dp_check_range ("the kind of priors", priors, DP_PRIORS_GAUSSIAN, DP_PRIORS_ERASURE,
                         error))
        return FALSE;
    options->priors = priors;
    return TRUE;
}

gboolean
dp_design_options_set_min_intercept (DpDesignOptions *options, double intercept, GError **error)
{
    if (!dp_check_range ("the least intercept", intercept, 0, 1, error))
        return FALSE;
    options->min_intercept = intercept;
    return TRUE;
}

gboolean
dp_design_options_set_max_degree (DpDesignOptions *options, guint degree, GError **error)
{
    if (!dp_check_range ("the highest degree", degree, 4, DP_MAX_VARIABLE_DEGREE, error))
        return FALSE;
    options->max_degree = degree;
    return TRUE;
}

void
dp_design_options_set_tries (DpDesignOptions *options, guint n_tries)
{
    options->n_tries = n_tries;
}

void
dp_design_options_set_seed (DpDesignOptions *options, guint64 seed)
{
    options->seed = seed;
}

void
dp_design_options_set_threads (DpDesignOptions *options, guint n_threads)
{
    options->n_threads = n_threads;
}

/* Runs a tool on a copy of @design, and on success stores that in @result, if not NULL. */
static DpDesignReport *
run_tool (DpToolId id, const DpDesign *design, DpDesign *result, const DpDesignOptions *options,
          GError **error)
{
    const DpScheme *scheme = design->scheme;
    g_autoptr (DpDesign) copy = g_memdup2 (design, scheme->size);
    g_autoptr (DpDesignReport) report = dp_design_report_new ();

    if (!scheme->tools[id](copy, options ? options : &defaults, report, error))
        return NULL;
    if (result)
        memcpy (result, copy, scheme->size);
    return g_steal_pointer (&report);
}

DpDesignReport *
dp_design_measure (const DpDesign *design, const DpDesignOptions *options, GError **error)
{
    return run_tool (DP_TOOL_MEASURE, design, NULL, options, error);
}

DpDesignReport *
dp_design_tune (DpDesign *design, const DpDesignOptions *options, GError **error)
{
    return run_tool (DP_TOOL_TUNE, design, design, options, error);
}

DpDesignReport *
dp_design_fit (G_GNUC_UNUSED DpDesign *design, G_GNUC_UNUSED const DpDesignOptions *options,
               GError **error)
{
#ifdef HAVE_GLPK
    /* GLPK keeps memory for each thread. It is ours to free only if the caller has none there. */
    gboolean owns_glpk = glp_init_env () == 0;
    DpDesignReport *report = run_tool (DP_TOOL_FIT, design, design, options, error);

    if (owns_glpk)
        glp_free_env ();
    return report;
#else
    g_set_error_literal (error, DP_ERROR, DP_ERROR_UNSUPPORTED,
                         "fitting profiles needs GLPK, and the library was built without it");
    return NULL;
#endif
}

DpDesignReport *
dp_design_search_trellis (DpDesign *design, const DpDesignOptions *options, GError **error)
{
    return run_tool (DP_TOOL_SEARCH_TRELLIS, design, design, options, error);
}

DpDesignReport *
dp_design_trace (const DpDesign *design, const DpDesignOptions *options, GError **error)
{
    return run_tool (DP_TOOL_TRACE, design, NULL, options, error);
}
