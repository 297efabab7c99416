#include "design/binary/mixture.h"

#include "code/binary/binary.h"

#include <math.h>

#define TOP (DP_MIXTURE_BINS - 1)
#define TOP_LLR 16.0
#define GRID_POWER 1.6

/* A mass is split between a bin and the one above it. */
typedef struct {
    guint bin;
    float lower, upper;
} Split;

struct DpMixtureRules {
    double entropies[DP_MIXTURE_BINS];
    Split sum[DP_MIXTURE_BINS][DP_MIXTURE_BINS];
    Split agreement[DP_MIXTURE_BINS][DP_MIXTURE_BINS], conflict[DP_MIXTURE_BINS][DP_MIXTURE_BINS];
};

static Split
split (const DpMixtureRules *rules, double flip_rate, double mass)
{
    const double *entropies = rules->entropies;
    double entropy = MAX (dp_binary_entropy (flip_rate), entropies[TOP]);
    guint bin = 0;

    while (entropies[bin + 1] > entropy)
        bin++;
    double upper = (entropies[bin] - entropy) / (entropies[bin] - entropies[bin + 1]);
    return (Split){bin, (float) (mass * (1 - upper)), (float) (mass * upper)};
}

DpMixtureRules *
dp_mixture_rules_new (void)
{
    DpMixtureRules *rules = g_new (DpMixtureRules, 1);
    double flip_rates[DP_MIXTURE_BINS];

    for (guint i = 0; i <= TOP; i++) {
        flip_rates[i] = 1 / (1 + exp (TOP_LLR * pow ((double) i / TOP, GRID_POWER)));
        rules->entropies[i] = dp_binary_entropy (flip_rates[i]);
    }
    for (guint i = 0; i <= TOP; i++) {
        for (guint j = 0; j <= i; j++) {
            double p = flip_rates[i], q = flip_rates[j], differ = p * (1 - q) + q * (1 - p);
            rules->sum[i][j] = split (rules, differ, 1);
            rules->agreement[i][j] = split (rules, p * q / (1 - differ), 1 - differ);
            rules->conflict[i][j] = split (rules, p * (1 - q) / differ, differ);
        }
    }
    return rules;
}

static inline void
deposit (DpMixture *mixture, Split where, double mass)
{
    mixture->mass[where.bin] += mass * where.lower;
    mixture->mass[where.bin + 1] += mass * where.upper;
}

void
dp_mixture_add_channel (const DpMixtureRules *rules, DpMixture *mixture, double flip_rate,
                        double mass)
{
    deposit (mixture, split (rules, flip_rate, 1), mass);
}

void
dp_mixture_add (DpMixture *mixture, const DpMixture *other, double share)
{
    for (guint i = 0; i <= TOP; i++)
        mixture->mass[i] += share * other->mass[i];
}

double
dp_mixture_entropy (const DpMixtureRules *rules, const DpMixture *mixture)
{
    double entropy = 0;

    for (guint i = 0; i <= TOP; i++)
        entropy += mixture->mass[i] * rules->entropies[i];
    return entropy;
}

DpMixture
dp_mixture_join (const DpMixtureRules *rules, DpNodeKind kind, const DpMixture *a,
                 const DpMixture *b)
{
    DpMixture result = {{0}};
    double total = 0;

    for (guint i = 0; i <= TOP; i++) {
        for (guint j = 0; j <= i; j++) {
            double mass = a->mass[i] * b->mass[j] + (i > j ? a->mass[j] * b->mass[i] : 0);
            if (mass < 1e-12)
                continue;
            if (kind == DP_AT_CHECK) {
                deposit (&result, rules->sum[i][j], mass);
            } else {
                deposit (&result, rules->agreement[i][j], mass);
                deposit (&result, rules->conflict[i][j], mass);
            }
        }
    }
    /* An error in the total would grow with every join. */
    for (guint i = 0; i <= TOP; i++)
        total += result.mass[i];
    for (guint i = 0; i <= TOP; i++)
        result.mass[i] /= total;
    return result;
}

DpMixture
dp_mixture_power (DpMixturePowers *powers, guint n_messages)
{
    DpMixture result = {{0}}, *squares = powers->squares;
    gboolean empty = TRUE;

    result.mass[powers->kind == DP_AT_CHECK ? TOP : 0] = 1;
    for (guint bit = 0; n_messages >> bit; bit++) {
        if (bit > powers->last_square) {
            squares[bit] =
                dp_mixture_join (powers->rules, powers->kind, &squares[bit - 1], &squares[bit - 1]);
            powers->last_square = bit;
        }
        if (n_messages >> bit & 1) {
            result = empty ? squares[bit]
                           : dp_mixture_join (powers->rules, powers->kind, &result, &squares[bit]);
            empty = FALSE;
        }
    }
    return result;
}
