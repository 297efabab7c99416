/* Bench's results as tables. */
#pragma once

#include "bench/results.h"
#include "report/table.h"

Table *tabulate_marks (const Results *results);
Table *tabulate_survival (const Results *results);
/* Returns NULL if there was no suite. */
Table *tabulate_suite (const Results *results);
/* Returns NULL if there was no search. */
Table *tabulate_searches (const Results *results);
