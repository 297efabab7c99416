#include "design/binary/evolution.h"

#include "design/binary/trajectory.h"

#include <math.h>

#define DECODED_ENTROPY 2e-4
#define MAX_ITERATIONS 2500
#define ACCUMULATOR_PASSES 2
/* Progress is the fall in the log-odds of the entropy of the variables' messages. Where it is less
 * than the least, the search for the threshold takes entropy out of the channel, in proportion. */
#define LEAST_PROGRESS 0.006
#define STALLED_PROGRESS 1e-5
#define EASING 0.05

typedef struct {
    const DpMixtureRules *rules;
    const DpBinaryPlan *plan;
    const DpTransfer *transfer;
    gboolean all_degrees; /* also those that have no share */
    DpMixture sent;       /* from variables to checks */
    DpMixture along;      /* from a bit of the accumulator to the next check */
    DpMixture belief;     /* from the graph to BCJR */
} Evolution;

static double
node_share (const DpDegree *profile, guint entry)
{
    double total = 0;

    for (guint i = 0; i < dp_profile_length (profile); i++)
        total += profile[i].ppm;
    return profile[entry].ppm / total;
}

/* Returns the messages that the graph's bits get from the channel and BCJR. */
static DpMixture
pass_bcjr (const Evolution *self, double flip_rate)
{
    double erased = self->plan->code.erased_ppm / 1e6;
    double unsent = self->plan->code.punctured ? erased : 0;
    DpMixture channel = {{0}}, evidence = {{unsent}};

    dp_mixture_add_channel (self->rules, &channel, flip_rate, 1);
    DpMixture prior = dp_mixture_join (self->rules, DP_AT_CHECK, &channel, &self->belief);
    DpMixture extrinsic = dp_transfer_apply (
        self->transfer, 1 - erased * dp_binary_entropy (flip_rate) -
                            (1 - erased) * dp_mixture_entropy (self->rules, &prior));
    DpMixture received = dp_mixture_join (self->rules, DP_AT_CHECK, &channel, &extrinsic);
    dp_mixture_add (&evidence, &received, 1 - unsent);
    return evidence;
}

/* Returns what the checks send to the variables, and updates the accumulator's beliefs. */
static DpMixture
pass_checks (Evolution *self, const DpMixture *evidence)
{
    const DpMixtureRules *rules = self->rules;
    const DpDegree *checks = self->plan->code.graph.checks;
    DpMixturePowers powers = {rules, DP_AT_CHECK, {self->sent}, 0};
    DpMixture all = {{0}}, others = {{0}}, through;

    for (guint i = 0; i < dp_profile_length (checks); i++) {
        DpMixture rest = dp_mixture_power (&powers, checks[i].degree - 1);
        DpMixture whole = dp_mixture_join (rules, DP_AT_CHECK, &rest, &self->sent);
        dp_mixture_add (&others, &rest, dp_profile_edge_share (checks, i));
        dp_mixture_add (&all, &whole, node_share (checks, i));
    }
    for (int pass = 0; pass < ACCUMULATOR_PASSES; pass++) {
        through = dp_mixture_join (rules, DP_AT_CHECK, &self->along, &all);
        self->along = dp_mixture_join (rules, DP_AT_VARIABLE, &through, evidence);
    }
    self->belief = dp_mixture_join (rules, DP_AT_VARIABLE, &through, &through);

    DpMixture both_sides = dp_mixture_join (rules, DP_AT_CHECK, &self->along, &self->along);
    return dp_mixture_join (rules, DP_AT_CHECK, &both_sides, &others);
}

static void
pass_variables (Evolution *self, const DpMixture *evidence, const DpMixture *from_checks,
                DpEvolutionStep *step)
{
    const DpMixtureRules *rules = self->rules;
    const DpGraphDesign *graph = &self->plan->code.graph;
    DpMixturePowers powers = {rules, DP_AT_VARIABLE, {*from_checks}, 0};
    DpMixture others = {{0}}, by_node = {{0}};

    for (guint i = 0; i < dp_profile_length (graph->variables); i++) {
        if (!graph->variables[i].ppm && !self->all_degrees)
            continue;
        DpMixture rest = dp_mixture_power (&powers, graph->variables[i].degree - 1);
        dp_mixture_add (&others, &rest, dp_profile_edge_share (graph->variables, i));
        dp_mixture_add (&by_node, &rest, node_share (graph->variables, i));
        if (self->all_degrees && graph->systematic)
            rest = dp_mixture_join (rules, DP_AT_VARIABLE, &rest, evidence);
        step->by_degree[i] = dp_mixture_entropy (rules, &rest);
    }
    self->sent = others;
    if (!graph->systematic)
        return;

    double rate = dp_binary_plan_rate (self->plan);
    double share = rate / (rate + dp_binary_plan_accumulated (self->plan));
    DpMixture own = dp_mixture_join (rules, DP_AT_VARIABLE, &by_node, from_checks), belief = {{0}};
    dp_mixture_add (&belief, &own, share);
    dp_mixture_add (&belief, &self->belief, 1 - share);
    self->belief = belief;
    self->sent = dp_mixture_join (rules, DP_AT_VARIABLE, &others, evidence);
}

static double
log_odds (double entropy)
{
    return log (entropy / MAX (1 - entropy, 1e-12));
}

/* Returns the progress, which is infinite once it has decoded. */
static double
iterate (Evolution *self, double flip_rate, DpEvolutionStep *step)
{
    DpMixture evidence = pass_bcjr (self, flip_rate);
    DpMixture from_checks = pass_checks (self, &evidence);

    *step = (DpEvolutionStep){.sent = dp_mixture_entropy (self->rules, &self->sent)};
    pass_variables (self, &evidence, &from_checks, step);
    step->evidence = dp_mixture_entropy (self->rules, &evidence);
    step->belief = dp_mixture_entropy (self->rules, &self->belief);

    double sent = dp_mixture_entropy (self->rules, &self->sent);
    return sent < DECODED_ENTROPY ? INFINITY : log_odds (step->sent) - log_odds (sent);
}

double
dp_evolve_threshold (const DpMixtureRules *rules, const DpBinaryPlan *plan,
                     const DpTransfer *transfer)
{
    Evolution self = {rules, plan, transfer, FALSE, {{1}}, {{1}}, {{1}}};
    double flip_rate = dp_binary_chance (dp_binary_plan_room (plan));
    DpEvolutionStep step;

    for (int i = 0; i < MAX_ITERATIONS && flip_rate > 0; i++) {
        double progress = iterate (&self, flip_rate, &step);
        if (isinf (progress))
            return flip_rate;
        if (progress < LEAST_PROGRESS)
            flip_rate -=
                EASING * (LEAST_PROGRESS - MAX (progress, 0)) / log2 ((1 - flip_rate) / flip_rate);
    }
    return 0;
}

GArray *
dp_evolve (const DpMixtureRules *rules, const DpBinaryPlan *plan, const DpTransfer *transfer,
           double flip_rate)
{
    Evolution self = {rules, plan, transfer, TRUE, {{1}}, {{1}}, {{1}}};
    GArray *steps = g_array_new (FALSE, FALSE, sizeof (DpEvolutionStep));
    double progress = 1;

    while (steps->len < MAX_ITERATIONS && isfinite (progress) && progress > STALLED_PROGRESS) {
        DpEvolutionStep step;
        progress = iterate (&self, flip_rate, &step);
        g_array_append_val (steps, step);
    }
    return steps;
}

gboolean
dp_binary_trace (DpDesign *design, const DpDesignOptions *options, DpDesignReport *report,
                 GError **error)
{
    const DpBinaryPlan *plan = (const DpBinaryPlan *) design;
    g_autofree DpMixtureRules *rules = dp_mixture_rules_new ();
    DpTransfer transfer;

    if (!dp_binary_plan_check (plan, error) || !dp_binary_measure (design, options, report, error))
        return FALSE;
    dp_transfer_measure (&transfer, rules, plan, options);
    dp_design_report_set_figure (report, "threshold", dp_evolve_threshold (rules, plan, &transfer));

    g_autoptr (GArray) steps = dp_evolve (rules, plan, &transfer, plan->code.flip_rate);
    double unsent = plan->code.punctured ? plan->code.erased_ppm / 1e6 : 0, belief = 0;
    for (guint i = 0; i < steps->len; i++) {
        const DpEvolutionStep *step = &g_array_index (steps, DpEvolutionStep, i);
        double evidence = (1 - step->evidence) / (1 - unsent);

        dp_design_report_add_point (report, "evolution", belief, evidence);
        belief = 1 - step->belief;
        dp_design_report_add_point (report, "evolution", belief, evidence);
    }
    return dp_binary_report_trajectory (plan, options, report, error);
}
