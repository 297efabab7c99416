/*  samples --> periodogram of the pilots, over step and roll-off --> refine on the pilots
 *          --> decode the words --> refine on all, with and without a roll-off */
#include "extract/grid/sync.h"

#include "extract/grid/sine.h"
#include "mark/envelope.h"
#include "mark/grid/body.h"

#include <math.h>

#define TAU (2 * G_PI)

/* From one trial step to the next, a sample of average size turns by this many radians. */
#define TURN 0.5
#define N_TRIALS ((int) (TAU * DP_MOST_STEPS_PER_RMS / TURN))

/* 3.6 standard deviations of chance. */
#define LEAST_PILOT_COHERENCE 0.26

/* The logarithm of the loss at the header band's edge. Sharpening makes it negative. */
static const double roll_offs[] = {0, 0.08, 0.17, 0.28, 0.41, 0.57, -0.12};

/* How far one refinement is expected to move each weight, as a share of the gain. */
static const double leeway[DP_N_TERMS] = {1, 0.1, 0.03, 0.03};

/* A roll-off is believed if it makes the samples this many times likelier, as a logarithm. */
#define LEAST_EVIDENCE 5

typedef struct {
    float cosines[DP_HEADER_PART], sines[DP_HEADER_PART];
} Phasors;

DP_CLONED static void
make_phasors (const float *values, float turns_per_unit, Phasors *phasors)
{
#pragma omp simd
    for (int i = 0; i < DP_HEADER_PART; i++) {
        phasors->sines[i] = dp_sine_of_turns (turns_per_unit * values[i]);
        phasors->cosines[i] = dp_sine_of_turns (turns_per_unit * values[i] + 0.25F);
    }
}

/* Turns @phases by @turns again and again. Gives the count at which they line up best. */
DP_CLONED static float
sweep (Phasors phases, const Phasors *turns, int *best_trial)
{
    float best = -1;
    for (int trial = 1; trial <= N_TRIALS; trial++) {
        float sum = 0;
#pragma omp simd reduction(+ : sum)
        for (int i = 0; i < DP_HEADER_PART; i++) {
            float cosine = phases.cosines[i], sine = phases.sines[i];
            phases.cosines[i] = cosine * turns->cosines[i] - sine * turns->sines[i];
            phases.sines[i] = cosine * turns->sines[i] + sine * turns->cosines[i];
            sum += phases.cosines[i];
        }
        if (sum > best) {
            best = sum;
            *best_trial = trial;
        }
    }
    return best / DP_HEADER_PART;
}

static double
search_pilots (const float *terms, const float *dither, DpEqualizer *equalizer)
{
    Phasors start, turns;
    double best = -1;
    make_phasors (dither, -1, &start);
    for (gsize r = 0; r < G_N_ELEMENTS (roll_offs); r++) {
        float samples[DP_HEADER_SAMPLES];
        DpEqualizer shape = dp_equalizer_of_roll_off (1, roll_offs[r]);
        dp_equalizer_apply (&shape, terms, DP_HEADER_SAMPLES, samples);
        double power = 0;
        for (int i = 0; i < DP_HEADER_SAMPLES; i++)
            power += samples[i] * samples[i] / DP_HEADER_SAMPLES;
        if (!(power > 1e-4))
            continue;

        int trial = 1;
        double spacing = TURN / TAU / sqrt (power);
        make_phasors (samples, (float) spacing, &turns);
        double coherence = sweep (start, &turns, &trial);
        if (coherence > best) {
            best = coherence;
            *equalizer = dp_equalizer_of_roll_off (trial * spacing, roll_offs[r]);
        }
    }
    return best;
}

/* The cosines and sines of the phase errors; returns the mean cosine of the first @n. */
static double
measure_phases (const DpEqualizer *equalizer, const float *terms, const float *offsets, int n,
                float *cosines, float *sines)
{
    float samples[DP_HEADER_SAMPLES];
    double sum = 0;
    dp_equalizer_apply (equalizer, terms, DP_HEADER_SAMPLES, samples);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
        float turns = fmodf (samples[i] - offsets[i], 1);
        cosines[i] = dp_sine_of_turns (turns + 0.25F);
        sines[i] = dp_sine_of_turns (turns);
        sum += i < n ? cosines[i] : 0;
    }
    return sum / n;
}

/* Climbs the coherence of the first @n samples by Newton's method, and returns it. */
static double
refine (DpEqualizer *equalizer, int n_terms, const float *terms, const float *offsets, int n)
{
    float cosines[DP_HEADER_SAMPLES], errors[DP_HEADER_SAMPLES];
    double coherence = measure_phases (equalizer, terms, offsets, n, cosines, errors);
    for (int round = 0; round < 3 && coherence > 0.1; round++) {
        double variance = 0, stiffness[DP_N_TERMS];
        for (int i = 0; i < DP_HEADER_SAMPLES; i++) {
            errors[i] *= i < n ? (float) (-DP_HEADER_SAMPLES / (TAU * coherence * n)) : 0;
            variance += errors[i] * errors[i] / DP_HEADER_SAMPLES;
        }
        for (int term = 0; term < DP_N_TERMS; term++)
            stiffness[term] = variance / pow (leeway[term] * equalizer->weights[DP_TERM_GAIN], 2);
        DpEqualizer change =
            dp_equalizer_fit (terms, errors, DP_HEADER_SAMPLES, n_terms, stiffness);
        for (int term = 0; term < DP_N_TERMS; term++)
            equalizer->weights[term] += change.weights[term];
        coherence = measure_phases (equalizer, terms, offsets, n, cosines, errors);
    }
    return coherence;
}

/* Correlates with every codeword at once, by a Hadamard transform. Returns the best one's lead. */
static float
decode_word (const float *agreement, guint32 best[2])
{
    float scores[DP_HEADER_N_WORDS] = {0};
    for (int i = 0; i < DP_HEADER_PART; i++)
        scores[dp_header_columns[i]] += agreement[i];
    for (int span = 1; span < DP_HEADER_N_WORDS; span *= 2)
        for (float *low = scores; low < scores + DP_HEADER_N_WORDS; low += 2 * span)
#pragma omp simd
            for (int i = 0; i < span; i++) {
                float a = low[i], b = low[i + span];
                low[i] = a + b;
                low[i + span] = a - b;
            }

    best[0] = scores[1] > scores[0];
    best[1] = !best[0];
    for (guint32 word = 2; word < DP_HEADER_N_WORDS; word++)
        if (scores[word] > scores[best[0]]) {
            best[1] = best[0];
            best[0] = word;
        } else if (scores[word] > scores[best[1]]) {
            best[1] = word;
        }
    return scores[best[0]] - scores[best[1]];
}

void
dp_header_decode (const float agreement[DP_HEADER_SAMPLES], DpHeader likeliest[2])
{
    guint32 low[2], high[2];
    float low_lead = decode_word (agreement + DP_HEADER_PART, low);
    float high_lead = decode_word (agreement + 2 * DP_HEADER_PART, high);
    likeliest[0] = dp_header_unpack (low[0], high[0]);
    likeliest[1] = low_lead < high_lead ? dp_header_unpack (low[1], high[0])
                                        : dp_header_unpack (low[0], high[1]);
}

/* Gives the plain gain that is nearest to @shaped. */
static DpEqualizer
flatten (const DpEqualizer *shaped, const float *terms)
{
    float samples[DP_HEADER_SAMPLES];
    dp_equalizer_apply (shaped, terms, DP_HEADER_SAMPLES, samples);
    return dp_equalizer_fit (terms, samples, DP_HEADER_SAMPLES, 1, NULL);
}

gboolean
dp_sync_find (const DpProjection *header, DpView view, DpSync *sync)
{
    g_autofree float *terms = dp_terms_read (header, view);
    DpEqualizer shaped = {0};
    if (search_pilots (terms, header->dither, &shaped) < LEAST_PILOT_COHERENCE)
        return FALSE;
    refine (&shaped, DP_TERM_ROLL_OFF + 1, terms, header->dither, DP_HEADER_PART);

    float agreement[DP_HEADER_SAMPLES], sines[DP_HEADER_SAMPLES], offsets[DP_HEADER_SAMPLES];
    guint8 bits[DP_HEADER_SAMPLES];
    measure_phases (&shaped, terms, header->dither, DP_HEADER_SAMPLES, agreement, sines);
    dp_header_decode (agreement, sync->headers);
    dp_header_encode (&sync->headers[0], bits);
    for (int i = 0; i < DP_HEADER_SAMPLES; i++)
        offsets[i] = header->dither[i] + 0.5F * bits[i];

    double coherence = refine (&shaped, DP_N_TERMS, terms, offsets, DP_HEADER_SAMPLES);
    DpEqualizer flat = flatten (&shaped, terms);
    double flat_coherence = refine (&flat, 1, terms, offsets, DP_HEADER_SAMPLES);

    /* The errors follow von Mises's law, with about this concentration. */
    double square = MIN (coherence * coherence, 0.9999);
    double concentration = coherence * (2 - square) / (1 - square);
    gboolean believed =
        concentration * DP_HEADER_SAMPLES * (coherence - flat_coherence) > LEAST_EVIDENCE;
    sync->equalizers[believed] = flat;
    sync->equalizers[!believed] = shaped;
    sync->flat_step = 1 / flat.weights[DP_TERM_GAIN];
    sync->coherence = coherence;
    return coherence >= DP_LEAST_COHERENCE;
}

gsize
dp_sync_list_equalizers (const DpSync *sync, guint version,
                         DpEqualizer equalizers[DP_MOST_EQUALIZERS])
{
    gsize n = 0;
    for (; n < G_N_ELEMENTS (sync->equalizers); n++)
        equalizers[n] = sync->equalizers[n];
    if (version != DP_PACKED_VERSION || !(sync->flat_step > 0))
        return n;

    int nearest = dp_number_of_step (sync->flat_step);
    int side = sync->flat_step > dp_step_of_number (nearest) ? 1 : -1;
    const int numbers[] = {nearest, nearest + side, nearest - side};
    for (gsize i = 0; i < G_N_ELEMENTS (numbers); i++)
        equalizers[n++] = dp_equalizer_of_roll_off (1 / dp_step_of_number (numbers[i]), 0);
    return n;
}
