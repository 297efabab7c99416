/* Table III of Sun, Yang, Liveris, Stankovic and Xiong, "Near-capacity dirty-paper code design: a
 * source-channel coding approach", 2009.
 *
 * The paper does not give the order of the checks, and it decides whether these decode. Degree-1
 * checks come first: the detector's transfer curve is convex, so a run of good priors is worth
 * more than the same priors spread out. */
#include "code/catalogue.h"
#include "code/tcq/tcq-ira.h"

#define CHECKS .checks = {{1, 600000}, {2, 400000}}, .guarded_degree = 2, .reach = 24
#define LIMITS .limits = {.max_iterations = 300, .patience = 20}

static const DpTcqIraDesign states_256 = {
    .memory = 8,
    .shifts = {0, 0.75F},
    .graph = {{{2, 388900}, {3, 485800}, {10, 100500}, {30, 11000}, {75, 12600}, {891, 1200}},
              CHECKS},
    LIMITS,
};

static const DpTcqIraDesign states_1024 = {
    .memory = 10,
    .shifts = {0, 0.70F},
    .graph = {{{2, 298800}, {3, 575400}, {11, 106500}, {35, 9800}, {75, 7000}, {470, 2600}},
              CHECKS},
    LIMITS,
};

static const DpTcqIraDesign states_2048 = {
    .memory = 11,
    .shifts = {0, 0.70F},
    .graph = {{{2, 271700}, {3, 629000}, {10, 68700}, {22, 19300}, {100, 9400}, {600, 1900}},
              CHECKS},
    LIMITS,
};

DpCode *
dp_tcq_ira_build (const DpCatalogueEntry *entry, gsize k, gsize n)
{
    return dp_tcq_ira_new (entry->design, k, n, entry->snr_db);
}

const DpCatalogueEntry dp_tcq_ira_entries[] = {
    {"tcq256-ira", "256-state TCQ, IRA (Sun 2009, table III)", 120000, 480000, -3.008,
     dp_tcq_ira_build, &states_256},
    {"tcq1024-ira", "1024-state TCQ, IRA (Sun 2009, table III)", 120000, 480000, -3.138,
     dp_tcq_ira_build, &states_1024},
    {"tcq2048-ira", "2048-state TCQ, IRA (Sun 2009, table III)", 120000, 480000, -3.198,
     dp_tcq_ira_build, &states_2048},
    {0},
};
