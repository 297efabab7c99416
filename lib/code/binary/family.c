/* Each design is the output of
 *
 *   dirtypaper design trellis binary-ldpc --states 256 --bits K --samples 100000 --weight W |
 *       dirtypaper design fit - --punctured no --systematic yes --round 3 --max-degree 12
 *
 * but for code 8, which does better on short blocks with --systematic no. Codes 0 to 8 change about
 * the fewest bits for their flip rates; 9 to 14 change more, to hold more. */
#include "code/binary/family.h"

#include <math.h>

#define USUAL_SAMPLES 100000
#define LONG_DEVIATIONS 5.5 /* what n_deviations tends to in long blocks */

typedef struct {
    guint rate_percent;
    /* A short block stands this many standard deviations of its own flip rate less than the
     * design's. They were set by dirtypaper sim --code picture-binary-N --bits K, at 160 and 1024
     * bits. */
    double n_deviations;
    DpBinaryDesign design;
} Member;

#define QUANTIZER(steps, erased)                                                                   \
    .memory = 8, .steps_ppm = (steps), .erased_ppm = (erased), .iterations_per_round = 3
#define GRAPH(is_systematic)                                                                       \
    .order = DP_CHECKS_SPREAD, .systematic = (is_systematic), .guarded_degree = 4, .reach = 4

static const Member members[] = {
    /* 0 */
    {28,
     9,
     {QUANTIZER (561500, 660000), .weight = 0.1, .flip_rate = 0.0162,
      .graph = {{{3, 994400}, {12, 5600}}, {{14, 766700}, {15, 233300}}, GRAPH (TRUE)}}},
    /* 1 */
    {35,
     6.5,
     {QUANTIZER (394000, 534000), .weight = 0.16, .flip_rate = 0.0337,
      .graph = {{{3, 741500}, {7, 140000}, {8, 56700}, {12, 61900}},
                {{13, 724100}, {14, 275900}},
                GRAPH (TRUE)}}},
    /* 2 */
    {38,
     5.5,
     {QUANTIZER (241500, 381000), .weight = 0.23, .flip_rate = 0.0651,
      .graph = {{{3, 714500}, {8, 217300}, {12, 68200}},
                {{7, 527200}, {8, 472800}},
                GRAPH (TRUE)}}},
    /* 3 */
    {36,
     6,
     {QUANTIZER (144500, 280000), .weight = 0.29, .flip_rate = 0.1015,
      .graph = {{{3, 662600}, {10, 293200}, {12, 44200}},
                {{5, 550000}, {6, 450000}},
                GRAPH (TRUE)}}},
    /* 4 */
    {32,
     6,
     {QUANTIZER (90500, 201000), .weight = 0.335, .flip_rate = 0.1353,
      .graph = {{{3, 646000}, {7, 700}, {8, 108000}, {12, 245200}},
                {{3, 158700}, {4, 841300}},
                GRAPH (TRUE)}}},
    /* 5 */
    {27,
     5.5,
     {QUANTIZER (66000, 157000), .weight = 0.36, .flip_rate = 0.1625,
      .graph = {{{3, 671900}, {8, 73300}, {10, 254800}},
                {{2, 573300}, {3, 426700}},
                GRAPH (TRUE)}}},
    /* 6 */
    {22,
     5.5,
     {QUANTIZER (48500, 152000), .weight = 0.38, .flip_rate = 0.1983,
      .graph = {{{3, 623700}, {10, 18200}, {12, 358100}},
                {{2, 775500}, {3, 224500}},
                GRAPH (TRUE)}}},
    /* 7 */
    {17,
     6,
     {QUANTIZER (34000, 136000), .weight = 0.4, .flip_rate = 0.2317,
      .graph = {{{3, 620790}, {12, 379210}}, {{1, 429100}, {2, 570900}}, GRAPH (TRUE)}}},
    /* 8 */
    {12,
     5.5,
     {QUANTIZER (22000, 134000), .weight = 0.42, .flip_rate = 0.2698,
      .graph = {{{3, 522667}, {12, 477333}}, {{1, 989000}, {2, 11000}}, GRAPH (FALSE)}}},
    /* 9 */
    {41,
     7,
     {QUANTIZER (48500, 101000), .weight = 0.38, .flip_rate = 0.1183,
      .graph = {{{3, 644400}, {12, 355600}}, {{5, 801600}, {6, 198400}}, GRAPH (TRUE)}}},
    /* 10 */
    {50,
     8.5,
     {QUANTIZER (48500, 88000), .weight = 0.38, .flip_rate = 0.0889,
      .graph = {{{3, 661100}, {12, 338900}}, {{7, 657800}, {8, 342200}}, GRAPH (TRUE)}}},
    /* 11 */
    {58,
     9.5,
     {QUANTIZER (48500, 79000), .weight = 0.38, .flip_rate = 0.0663,
      .graph = {{{3, 673800}, {6, 6000}, {12, 320200}},
                {{10, 964800}, {11, 35200}},
                GRAPH (TRUE)}}},
    /* 12 */
    {66,
     11,
     {QUANTIZER (48500, 72000), .weight = 0.38, .flip_rate = 0.0466,
      .graph = {{{3, 680200}, {6, 6000}, {7, 18400}, {12, 295400}},
                {{14, 839600}, {15, 160400}},
                GRAPH (TRUE)}}},
    /* 13 */
    {73,
     11,
     {QUANTIZER (48500, 69000), .weight = 0.38, .flip_rate = 0.0313,
      .graph = {{{3, 681800}, {6, 18900}, {12, 299200}},
                {{20, 116900}, {21, 883100}},
                GRAPH (TRUE)}}},
    /* 14 */
    {80,
     12,
     {QUANTIZER (48500, 66000), .weight = 0.38, .flip_rate = 0.0179,
      .graph = {{{3, 683000}, {10, 311600}, {12, 5400}},
                {{31, 775800}, {32, 224200}},
                GRAPH (TRUE)}}},
};

const DpBinaryDesign *
dp_binary_family_design (guint code)
{
    return code < G_N_ELEMENTS (members) ? &members[code].design : NULL;
}

gsize
dp_binary_family_length (guint code, gsize k)
{
    return (100 * k - 1) / members[code].rate_percent + 1;
}

/* The threshold is the lower end of Wilson's interval around the design's flip rate. */
double
dp_binary_family_threshold (guint code, gsize k)
{
    double p = members[code].design.flip_rate;
    double excess =
        (members[code].n_deviations - LONG_DEVIATIONS) * MIN (1, sqrt (1024 / (double) k));
    double spread = pow (LONG_DEVIATIONS + excess, 2) / (double) dp_binary_family_length (code, k);

    return (p + spread / 2 - sqrt (spread * (p * (1 - p) + spread / 4))) / (1 + spread);
}

#define ENTRY(code, k)                                                                             \
    {                                                                                              \
        "picture-binary-" #code, "binary; what pictures use, at any length", k, USUAL_SAMPLES,     \
            NAN, dp_binary_build, &members[code].design                                            \
    }

const DpCatalogueEntry dp_binary_family_entries[] = {
    ENTRY (0, 28000),  ENTRY (1, 35000),  ENTRY (2, 38000),  ENTRY (3, 36000),
    ENTRY (4, 32000),  ENTRY (5, 27000),  ENTRY (6, 22000),  ENTRY (7, 17000),
    ENTRY (8, 12000),  ENTRY (9, 41000),  ENTRY (10, 50000), ENTRY (11, 58000),
    ENTRY (12, 66000), ENTRY (13, 73000), ENTRY (14, 80000), {0},
};
