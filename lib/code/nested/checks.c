#include "code/nested/checks.h"

/* The states of all checks lie side by side, so that they compare as one number. */
typedef union {
    guint8 of_check[8];
    guint64 all;
} State;

static guint
spread_input (guint input, guint pivots, guint n_bits)
{
    guint label = 0;

    for (guint j = 0; j < n_bits; j++) {
        if (pivots >> j & 1)
            continue;
        label |= (input & 1) << j;
        input >>= 1;
    }
    return label;
}

/* Numbers states as they are met, so that the trellis holds only those that can be reached. */
static guint
state_number (GArray *states, State state)
{
    for (guint i = 0; i < states->len; i++)
        if (g_array_index (states, State, i).all == state.all)
            return i;
    g_array_append_val (states, state);
    return states->len - 1;
}

/* Replaces @labels by their ranks among those that occur, and returns how many do. */
static guint
number_labels (GArray *labels, guint8 *alphabet)
{
    gboolean occurs[1 << DP_LABEL_BITS] = {FALSE};
    guint8 ranks[1 << DP_LABEL_BITS];
    guint n_labels = 0;

    for (guint i = 0; i < labels->len; i++)
        occurs[g_array_index (labels, guint16, i)] = TRUE;
    for (guint label = 0; label < G_N_ELEMENTS (occurs); label++) {
        ranks[label] = n_labels;
        if (occurs[label])
            alphabet[n_labels++] = label;
    }
    for (guint i = 0; i < labels->len; i++)
        g_array_index (labels, guint16, i) = ranks[g_array_index (labels, guint16, i)];
    return n_labels;
}

DpTrellis *
dp_checks_trellis (const DpCheck *checks, guint n_checks, guint n_bits, guint8 *alphabet)
{
    g_autoptr (GArray) states = g_array_new (FALSE, FALSE, sizeof (State));
    g_autoptr (GArray) next = g_array_new (FALSE, FALSE, sizeof (guint16));
    g_autoptr (GArray) labels = g_array_new (FALSE, FALSE, sizeof (guint16));
    guint n_inputs = 1U << (n_bits - n_checks);
    guint pivots = 0;

    g_assert (n_checks <= sizeof (State));
    for (guint i = 0; i < n_checks; i++)
        pivots |= 1U << checks[i].pivot;

    state_number (states, (State){.all = 0});
    for (guint from = 0; from < states->len; from++) {
        for (guint input = 0; input < n_inputs; input++) {
            State state = g_array_index (states, State, from);
            guint16 label = spread_input (input, pivots, n_bits);

            for (guint i = 0; i < n_checks; i++)
                label = dp_check_solve (&checks[i], &state.of_check[i], label, 0);

            guint16 to = state_number (states, state);
            g_array_append_val (next, to);
            g_array_append_val (labels, label);
        }
    }
    guint n_labels = number_labels (labels, alphabet);
    return dp_trellis_new (states->len, n_inputs, n_labels, &g_array_index (next, guint16, 0),
                           &g_array_index (labels, guint16, 0));
}
