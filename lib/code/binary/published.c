/* The code of Kyung and Wang, "On the designs and challenges of practical binary dirty paper
 * coding", and one designed to beat it. Their lambda and rho count the accumulator's nodes and
 * edges; these profiles do not. */
#include "code/binary/binary.h"

#include <math.h>

#define KYUNG_WANG(circulant_size)                                                                 \
    &(const DpBinaryDesign)                                                                        \
    {                                                                                              \
        .memory = 10, .steps_ppm = 125000, .erased_ppm = 240000, .punctured = TRUE,                \
        .circulant = (circulant_size),                                                             \
        .graph = {.variables = {{3, 718000}, {4, 26000}, {10, 256000}},                            \
                  .checks = {{1, 250000}, {2, 750000}},                                            \
                  .order = DP_CHECKS_SPREAD,                                                       \
                  .guarded_degree = 4,                                                             \
                  .reach = 4},                                                                     \
        .iterations_per_round = 5, .weight = 0.302, .flip_rate = 0.1,                              \
    }

/* dirtypaper design trellis binary-ldpc --weight 0.3075 |
 *     dirtypaper design fit - --punctured no --systematic yes --max-degree 40 */
static const DpBinaryDesign best = {
    .memory = 10,
    .steps_ppm = 119000,
    .erased_ppm = 253000,
    .graph = {.variables = {{3, 626100}, {10, 284200}, {20, 72900}, {28, 16800}},
              .checks = {{6, 814000}, {7, 186000}},
              .systematic = TRUE,
              .order = DP_CHECKS_SPREAD,
              .guarded_degree = 4,
              .reach = 4},
    .iterations_per_round = 5,
    .weight = 0.3075,
    .flip_rate = 0.104,
};

const DpCatalogueEntry dp_binary_entries[] = {
    {"binary-ldpc", "binary; 1024 states, IRA, edge erasing; Kyung and Wang", 36000, 100000, NAN,
     dp_binary_build, KYUNG_WANG (0)},
    {"binary-ldpc-qc", "binary; the same on a quasi-cyclic graph", 36000, 100000, NAN,
     dp_binary_build, KYUNG_WANG (200)},
    {"best-binary", "binary; 1024 states, IRA; by dirtypaper design", 36000, 100000, NAN,
     dp_binary_build, &best},
    {0},
};
