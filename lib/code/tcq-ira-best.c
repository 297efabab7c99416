/* The project's own long codes. Above each is the command that fitted its profiles;
 * docs/designing.md explains the choices. */
#include "code/catalogue.h"
#include "code/tcq-ira.h"

#define GUARD .guarded_degree = 2, .reach = 24
#define LIMITS .max_iterations = 400, .patience = 30

/* dirtypaper design fit --states 2048 --snr -3.23 --shift 0.7 --pilots 0.27 --damping 0.33 \
 *     --checks '1:0.65 2:0.35' --variables '2:0.46 3:0.48 16:0.05 100:0.01' \
 *     --max-degree 100 --probe 400000 --tries 2 |
 * dirtypaper design fit - --max-degree 100 --probe 480000 --tries 1 */
static const DpTcqIraDesign quarter = {
    .memory = 11,
    .shift = 0.7F,
    .graph = {.variables = {{2, 319628}, {3, 605359}, {22, 60264}, {100, 14749}},
              .checks = {{1, 200000}, {2, 800000}},
              .pilot_ppm = 270000,
              GUARD},
    .damping = 0.33,
    LIMITS,
};

/* dirtypaper design fit --bits 120000 --samples 240000 --states 1024 --snr 0.64 --shift 0.9 \
 *     --pilots 0.15 --damping 0.12 --checks '1:0.55 2:0.35 4:0.1' --variables '2:0.35 3:0.65' \
 *     --max-degree 60 --probe 240000 --tries 2 */
static const DpTcqIraDesign half = {
    .memory = 10,
    .shift = 0.9F,
    .graph = {.variables = {{2, 370141}, {3, 628575}, {60, 1283}},
              .checks = {{1, 590000}, {2, 320000}, {4, 90000}},
              .pilot_ppm = 150000,
              GUARD},
    .damping = 0.12,
    LIMITS,
};

/* dirtypaper design fit --bits 200000 --samples 200000 --states 128 --snr 5.3 \
 *     --shift '0.5 1 1.5' --pilots 0.12 --checks '1:0.5 2:0.4 5:0.1' --variables '2:0.3 3:0.7' \
 *     --max-degree 60 --probe 200000 --tries 2 */
static const DpTcqIraDesign one = {
    .memory = 7,
    .shift = 0.5F,
    .more_shifts = {1, 1.5F},
    .graph = {.variables = {{2, 297185}, {3, 675825}, {4, 18005}, {5, 7901}, {60, 1084}},
              .checks = {{1, 560000}, {2, 390000}, {5, 50000}},
              .pilot_ppm = 120000,
              GUARD},
    LIMITS,
};

const DpCatalogueEntry dp_tcq_ira_best_entries[] = {
    {"best-quarter", "2048-state TCQ, IRA with pilots", 120000, 480000, -3.25, dp_tcq_ira_build,
     &quarter},
    {"best-half", "1024-state TCQ, IRA with pilots", 120000, 240000, 0.65, dp_tcq_ira_build, &half},
    {"best-one", "128-state TCQ in four codebooks, IRA with pilots", 200000, 200000, 5.32,
     dp_tcq_ira_build, &one},
    {0},
};
