/* Most bytes are valid in every code page, so "Gdańsk" from a Polish sheet reads as "Gdañsk", and
 * "Martín" from a Mac as "Mart’n". A character is trusted only where the code pages for Central
 * Europe, Turkey, the Baltic, DOS and the Mac either agree on it, or would put a letter there that
 * their languages do not have in such a place. All else is in doubt. */
#include "embed/western.h"

#define VOWEL "[aeiouáéíóú]"
#define CONSONANT "[b-df-hj-np-tv-z]"

/* These are matched without regard to case. The comments give the other reading. */
static const char *const trusted[] = {
    "[äöüßéóôú]",
    "(?<!" VOWEL ")á(?=\\pL)|(?<=i)á(?=n)", /* ß under DOS; a final į */
    "(?<=" CONSONANT ")í",                  /* ķ */
    "(?<=" VOWEL ")ñ(?=" VOWEL ")",         /* ń */
    "(?<=[aeo])[ëï]",                       /* ė, ď */
    "ç(?=[aouãõ])",                         /* ē */
    "ã(?=[eo])|õ(?=es)",                    /* ă, ő */
    "(?<=" CONSONANT ")è(?=" CONSONANT "{1,2}es?(?!\\pL)|s(?!\\pL))|(?<=i)è(?=[mr]e)", /* č */
    "(?<!" VOWEL ")å(?![bpz])",                                                        /* ĺ */
    "(?<=" CONSONANT ")(?<!h)[æø](?=[bdglmnrs])", /* ć, ř, a final ę or ų */
    "(?<=\\pL)’(?=(?-i:[A-Z]))",                  /* í on a Mac */
    "(?<= )[à–—](?= )|(?<!\\pL)[€£©®°§](?!\\pL)",
};

/* Other scripts show as words without plain letters, as runs, or as capitals inside a word. */
#define FOREIGN                                                                                    \
    "[^[:ascii:]\\pP]{3}|(?<!\\pL)(?!à "                                                          \
    ")[^[:ascii:]\\PL]+(?!\\pL)|\\p{Ll}[^[:ascii:]\\P{Lu}]|[^[:ascii:]\\P{Ll}]\\p{Lu}"

guint
western_find_doubt (char **lines)
{
    g_autoptr (GString) pattern = g_string_new (FOREIGN "|(?i)(?!");
    for (gsize i = 0; i < G_N_ELEMENTS (trusted); i++)
        g_string_append_printf (pattern, "%s%s", i ? "|" : "", trusted[i]);
    g_string_append (pattern, ")[^[:ascii:]]");
    g_autoptr (GRegex) doubtful = g_regex_new (pattern->str, 0, 0, NULL);
    g_autoptr (GRegex) quotation = g_regex_new ("(?<!\\pL)“([^“”]*)”(?!\\pL)", 0, 0, NULL);

    for (guint i = 0; lines[i]; i++) {
        g_autofree char *unquoted =
            g_regex_replace (quotation, lines[i], -1, 0, "\"\\1\"", 0, NULL);
        if (!unquoted || g_regex_match (doubtful, unquoted, 0, NULL))
            return i + 1;
    }
    return 0;
}
