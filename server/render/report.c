#include "server/render/report.h"

json_t *render_diagnostic_json(const struct render_diagnostic *note)
{
    return json_pack("{s:s, s:o, s:s}", "code", render_problem_name(note->problem), "element",
                     note->element < 0 ? json_null() : json_integer(note->element), "message", note->message);
}

json_t *render_warnings_json(const struct label *label)
{
    json_t *warnings = json_array();
    for (size_t i = 0; i < label->warning_count; i++)
        json_array_append_new(warnings, render_diagnostic_json(&label->warnings[i]));
    return warnings;
}
