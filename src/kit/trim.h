/* What editors, spreadsheets and pasting add around a text without showing it. */
#pragma once

/* Cuts spaces of any kind or width off both ends of the UTF-8 @text, in place. Returns the start
 * of what is left. */
char *trim_unseen (char *text);
