/* Bench's results as whole documents. */
#pragma once

#include "bench/results.h"

GString *format_text (const Results *results);
GString *format_markdown (const Results *results);
GString *format_csv (const Results *results);
GString *format_json_lines (const Results *results);
GString *format_html (const Results *results, const char *command);
/* @chart is a name from curves_list. */
GString *format_svg (const Results *results, const char *chart);
