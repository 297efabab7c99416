/* The project's own long codes. Above each is the command that fitted its profiles;
 * docs/designing.md explains the choices. */
#include "code/catalogue.h"
#include "code/tcq/tcq-ira.h"

#define FOUR_CODEBOOKS .shifts = {0, 0.5F, 1, 1.5F}
#define GUARD .guarded_degree = 2, .reach = 24
#define LIMITS .max_iterations = 400, .patience = 30

/* dirtypaper design fit --states 2048 --snr -3.23 --shift 0.7 --pilots 0.27 --damping 0.33 \
 *     --checks '1:0.65 2:0.35' --variables '2:0.46 3:0.48 16:0.05 100:0.01' \
 *     --max-degree 100 --probe 400000 --tries 2 |
 * dirtypaper design fit - --max-degree 100 --probe 480000 --tries 1 */
static const DpTcqIraDesign quarter = {
    .memory = 11,
    .shifts = {0, 0.7F},
    .graph = {.variables = {{2, 319628}, {3, 605359}, {22, 60264}, {100, 14749}},
              .checks = {{1, 200000}, {2, 800000}},
              .pilot_ppm = 270000,
              GUARD},
    .limits = {LIMITS, .damping = 0.33},
};

/* dirtypaper design fit --bits 120000 --samples 240000 --states 512 --snr 0.55 \
 *     --shift '0.5 1 1.5' --pilots 0.38 --damping 0.12 --checks '1:0.6 2:0.3 4:0.1' \
 *     --variables '2:0.3 3:0.64 20:0.06' --max-degree 60 --probe 240000 --tries 2 */
static const DpTcqIraDesign half = {
    .memory = 9,
    FOUR_CODEBOOKS,
    .graph = {.variables = {{2, 364988}, {3, 622939}, {60, 12073}},
              .checks = {{1, 780000}, {2, 160000}, {4, 60000}},
              .pilot_ppm = 380000,
              GUARD},
    .limits = {LIMITS, .damping = 0.12},
};

/* dirtypaper design fit --bits 200000 --samples 200000 --states 512 --snr 5.27 \
 *     --shift '0.5 1 1.5' --pilots 0.16 --checks '1:0.54 2:0.4 5:0.06' \
 *     --variables '2:0.3 3:0.7' --max-degree 60 --probe 200000 --tries 1 */
static const DpTcqIraDesign one = {
    .memory = 9,
    FOUR_CODEBOOKS,
    .graph = {.variables = {{2, 295753}, {3, 659922}, {4, 37698}, {5, 6628}},
              .checks = {{1, 540000}, {2, 400000}, {5, 60000}},
              .pilot_ppm = 160000,
              GUARD},
    .limits = {LIMITS},
};

const DpCatalogueEntry dp_tcq_ira_best_entries[] = {
    {"best-quarter", "2048-state TCQ, IRA with pilots", 120000, 480000, -3.22, dp_tcq_ira_build,
     &quarter},
    {"best-half", "512-state TCQ in four codebooks, IRA with pilots", 120000, 240000, 0.54,
     dp_tcq_ira_build, &half},
    {"best-one", "512-state TCQ in four codebooks, IRA with pilots", 200000, 200000, 5.36,
     dp_tcq_ira_build, &one},
    {0},
};
