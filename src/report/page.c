#include "report/page.h"

#include "report/markup.h"

#include <dirtypaper.h>

static const char style[] =
    "*{box-sizing:border-box}\n"
    "body{margin:0;background:#f3f4f6;color:#1c2430;font:15px/1.5 system-ui,sans-serif}\n"
    "header{background:#16222f;color:#fff}\n"
    "header div,main,footer{max-width:1240px;margin:auto;padding:0 24px}\n"
    "header div{padding:36px 24px 30px}\n"
    "h1{margin:0;font-size:30px;font-weight:650;letter-spacing:-.02em}\n"
    "header p{margin:6px 0 16px;color:#c3cedb;font-size:17px}\n"
    "code{display:block;max-height:6.2em;overflow:auto;padding:9px 12px;border-radius:6px;"
    "background:#223345;color:#d5e2f0;font:12.5px/1.5 ui-monospace,monospace;"
    "overflow-wrap:anywhere}\n"
    "h2{margin:38px 0 2px;font-size:21px;letter-spacing:-.01em}\n"
    "h2+p{margin:0 0 16px;max-width:54em;color:#5b6675}\n"
    "h3{margin:0 0 10px;font-size:16px;font-weight:600;overflow-wrap:anywhere}\n"
    ".columns1,.columns2{display:grid;gap:20px;grid-template-columns:minmax(0,1fr)}\n"
    "@media(min-width:900px){.columns2{grid-template-columns:repeat(2,minmax(0,1fr))}}\n"
    ".card,svg{background:#fff;border-radius:10px;box-shadow:0 1px 3px #16222f22}\n"
    "svg{width:100%;max-width:860px;height:auto}\n"
    ".card{padding:16px 18px;overflow-x:auto}\n"
    ".card p{margin:10px 0 0;color:#5b6675;font-size:13px}\n"
    "table{width:100%;border-collapse:collapse;font-size:14px;font-variant-numeric:tabular-nums}\n"
    "td,th{padding:4px 10px;border-bottom:1px solid #e8ebef;text-align:right;font-weight:400;"
    "white-space:nowrap}\n"
    "td[style]{border:2px solid #fff;text-align:center}\n"
    "th:first-child{padding-left:0;text-align:left}\n"
    "tr:first-child th{color:#5b6675;font-size:13px;font-weight:600;white-space:normal}\n"
    "table:has(td[style]) tr:first-child th+th{text-align:center}\n"
    ".views{display:grid;gap:10px;grid-template-columns:repeat(3,minmax(0,384px))}\n"
    "figure{margin:0}\n"
    "img{display:block;max-width:100%;border-radius:4px}\n"
    "figcaption{margin-top:4px;color:#5b6675;font-size:13px}\n"
    "footer{padding:32px 24px;color:#5b6675;font-size:13px}\n";

GString *
page_new (const char *title, const char *summary, const char *command)
{
    GString *page = g_string_new (NULL);
    markup_append (page,
                   "<!DOCTYPE html>\n<html lang='en'>\n<meta charset='utf-8'>\n"
                   "<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; "
                   "img-src data:; style-src 'unsafe-inline'\">\n"
                   "<meta name='viewport' content='width=device-width,initial-scale=1'>\n"
                   "<title>%s</title>\n",
                   title);
    g_string_append_printf (page, "<style>\n%s</style>\n", style);
    markup_append (page,
                   "<header><div><h1>%s</h1><p>%s</p><code>%s</code></div></header>\n<main>\n",
                   title, summary, command);
    return page;
}

void
page_start_section (GString *page, const char *heading, const char *explanation, guint n_columns)
{
    markup_append (page, "<section><h2>%s</h2><p>%s</p>\n<div class='columns%u'>\n", heading,
                   explanation, n_columns);
}

void
page_end_section (GString *page)
{
    g_string_append (page, "</div></section>\n");
}

void
page_end (GString *page)
{
    markup_append (page, "</main>\n<footer>Made by dirtypaper %s.</footer>\n</html>\n",
                   dp_version ());
}
