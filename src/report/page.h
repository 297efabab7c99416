/* One HTML file that needs no other file, no network and no script. */
#pragma once

#include <glib.h>

/* Starts the page's text. @command is shown as the way to repeat the run. */
GString *page_new (const char *title, const char *summary, const char *command);
/* Starts a section whose cards stand @n_columns abreast, 1 or 2, where there is room. */
void page_start_section (GString *page, const char *heading, const char *explanation,
                         guint n_columns);
void page_end_section (GString *page);
void page_end (GString *page);
