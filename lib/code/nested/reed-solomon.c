/* Polynomials here, unlike codewords, start at their lowest power. */
#include "code/nested/reed-solomon.h"

#include <string.h>

#define MODULUS 0x1100B
#define ORDER 65535

struct DpReedSolomon {
    guint n_parities;
    guint16 *generator;
    guint16 logs[ORDER + 1], powers[2 * ORDER];
};

/* Returns @value times a^@exponent, for an exponent up to ORDER. */
static inline guint16
raise_by (const DpReedSolomon *code, guint16 value, gsize exponent)
{
    return value ? code->powers[code->logs[value] + exponent] : 0;
}

static inline guint16
multiply (const DpReedSolomon *code, guint16 a, guint16 b)
{
    return b ? raise_by (code, a, code->logs[b]) : 0;
}

static guint16
divide (const DpReedSolomon *code, guint16 a, guint16 b)
{
    return raise_by (code, a, ORDER - code->logs[b]);
}

/* Evaluates @polynomial at a^@exponent. */
static guint16
evaluate (const DpReedSolomon *code, const guint16 *polynomial, gsize n_terms, gsize exponent)
{
    guint16 sum = 0;

    while (n_terms-- > 0)
        sum = raise_by (code, sum, exponent) ^ polynomial[n_terms];
    return sum;
}

DpReedSolomon *
dp_reed_solomon_new (guint t)
{
    DpReedSolomon *code = g_new0 (DpReedSolomon, 1);

    for (guint i = 0, power = 1; i < ORDER; i++) {
        code->powers[i] = code->powers[i + ORDER] = power;
        code->logs[power] = i;
        power = 2 * power ^ (power >> 15 ? MODULUS : 0);
    }
    code->n_parities = 2 * t;
    code->generator = g_new0 (guint16, code->n_parities + 1);
    code->generator[0] = 1;
    for (guint root = 1; root <= code->n_parities; root++)
        for (guint i = root + 1; i-- > 0;)
            code->generator[i] =
                raise_by (code, code->generator[i], root) ^ (i ? code->generator[i - 1] : 0);
    return code;
}

void
dp_reed_solomon_free (DpReedSolomon *code)
{
    if (code)
        g_free (code->generator);
    g_free (code);
}

/* Returns the @n words modulo the generator. */
static guint16 *
reduce (const DpReedSolomon *code, const guint16 *words, gsize n)
{
    guint16 *rest = g_new0 (guint16, code->n_parities);

    for (gsize i = 0; i < n; i++) {
        guint16 carry = rest[code->n_parities - 1];

        for (guint j = code->n_parities; j-- > 0;)
            rest[j] = (j ? rest[j - 1] : words[i]) ^ multiply (code, code->generator[j], carry);
    }
    return rest;
}

void
dp_reed_solomon_encode (const DpReedSolomon *code, guint16 *words, gsize n)
{
    memset (words + n - code->n_parities, 0, code->n_parities * sizeof *words);
    g_autofree guint16 *rest = reduce (code, words, n);

    for (guint i = 0; i < code->n_parities; i++)
        words[n - 1 - i] = rest[i];
}

/* Runs Berlekamp-Massey on @locator, which starts as zeros, and returns the number of errors. */
static guint
find_locator (const DpReedSolomon *code, const guint16 *syndromes, guint16 *locator)
{
    guint n = code->n_parities, length = 0, shift = 1;
    g_autofree guint16 *earlier = g_new0 (guint16, n + 1);
    guint16 earlier_miss = 1;

    locator[0] = earlier[0] = 1;
    for (guint step = 0; step < n; step++, shift++) {
        guint16 miss = 0;

        for (guint i = 0; i <= length; i++)
            miss ^= multiply (code, locator[i], syndromes[step - i]);
        gboolean grows = miss && 2 * length <= step;
        guint16 factor = divide (code, miss, earlier_miss);

        for (guint i = n + 1; i-- > 0;) {
            guint16 old = locator[i];

            locator[i] ^= i >= shift ? multiply (code, factor, earlier[i - shift]) : 0;
            earlier[i] = grows ? old : earlier[i];
        }
        if (grows) {
            length = step + 1 - length;
            earlier_miss = miss;
            shift = 0;
        }
    }
    return length;
}

/* Applies Forney's formula at a root a^@exponent of the locator. */
static guint16
error_at (const DpReedSolomon *code, const guint16 *syndromes, const guint16 *locator,
          guint n_errors, gsize exponent)
{
    guint16 evaluator = 0, derivative = 0;

    for (guint i = n_errors; i-- > 0;) {
        evaluator = raise_by (code, evaluator, exponent);
        for (guint j = 0; j <= i; j++)
            evaluator ^= multiply (code, locator[j], syndromes[i - j]);
        derivative = raise_by (code, derivative, exponent) ^ (i % 2 ? 0 : locator[i + 1]);
    }
    return divide (code, evaluator, derivative);
}

gboolean
dp_reed_solomon_mend (const DpReedSolomon *code, guint16 *words, gsize n)
{
    guint n_parities = code->n_parities, n_found = 0;
    g_autofree guint16 *rest = reduce (code, words, n);
    g_autofree guint16 *syndromes = g_new0 (guint16, n_parities);
    g_autofree guint16 *locator = g_new0 (guint16, n_parities + 1);
    g_autofree guint16 *places = g_new0 (guint16, n_parities); /* from the end */

    for (guint i = 0; i < n_parities; i++)
        syndromes[i] = evaluate (code, rest, n_parities, i + 1);
    guint n_errors = find_locator (code, syndromes, locator);
    if (2 * n_errors > n_parities)
        return FALSE;

    for (gsize place = 0; place < n && n_found < n_errors; place++)
        if (evaluate (code, locator, n_errors + 1, ORDER - place) == 0)
            places[n_found++] = place;
    if (n_found < n_errors)
        return FALSE;
    for (guint i = 0; i < n_errors; i++)
        words[n - 1 - places[i]] ^=
            error_at (code, syndromes, locator, n_errors, ORDER - places[i]);
    return TRUE;
}
