/* The law of a message in belief propagation, for density evolution.
 *
 * On a symmetric channel a message of some reliability is as good as a binary symmetric channel, so
 * a law is a mixture of those, on a grid of reliabilities. What falls between two of them is split
 * so as to keep its entropy, which makes a coarse grid enough. */
#pragma once

#include <glib.h>

#define DP_MIXTURE_BINS 28

typedef struct {
    double mass[DP_MIXTURE_BINS]; /* from no knowledge to certainty */
} DpMixture;

/* The grid, and the tables of the two kinds of node. */
typedef struct DpMixtureRules DpMixtureRules;

typedef enum {
    DP_AT_VARIABLE, /* opinions on one bit: LLRs add */
    DP_AT_CHECK,    /* opinions on the terms of a sum: soft bits multiply */
} DpNodeKind;

/* Free the rules with g_free. */
DpMixtureRules *dp_mixture_rules_new (void);

/* Adds @mass of messages that are wrong with the chance @flip_rate. */
void dp_mixture_add_channel (const DpMixtureRules *rules, DpMixture *mixture, double flip_rate,
                             double mass);
void dp_mixture_add (DpMixture *mixture, const DpMixture *other, double share);
/* Returns the conditional entropy of the bit, given the message. */
double dp_mixture_entropy (const DpMixtureRules *rules, const DpMixture *mixture);
DpMixture dp_mixture_join (const DpMixtureRules *rules, DpNodeKind kind, const DpMixture *a,
                           const DpMixture *b);

/* This joins several messages of one law by repeated squaring. Start it as {rules, kind, {law}}. */
typedef struct {
    const DpMixtureRules *rules;
    DpNodeKind kind;
    DpMixture squares[12];
    guint last_square;
} DpMixturePowers;

DpMixture dp_mixture_power (DpMixturePowers *powers, guint n_messages);
