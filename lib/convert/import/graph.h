/* Graphs, whose edges a reader has put into the model's function with their weights. */
#ifndef IMPORT_GRAPH_H
#define IMPORT_GRAPH_H

#include "convert/import/import.h"

static inline bool meaning_is_vertex_set(entry_meaning meaning)
{
    return meaning == MEANING_INDEPENDENT_SET || meaning == MEANING_CLIQUE;
}

static inline bool meaning_is_graph(entry_meaning meaning)
{
    return meaning == MEANING_MAXCUT || meaning_is_vertex_set(meaning);
}

/* For a file that can only be a graph: the user's choice, or that of the extension. */
bool graph_meaning_chosen(const import *job, int64_t line, entry_meaning *meaning, error *err);

/* Keeps each edge once, whichever way it was listed. Fails if its weights differ. */
bool graph_drop_repeats(const import *job, imported_model *model, error *err);

/* Names them v1, v2 and so on, for a format that counts from 1. */
bool graph_name_vertices(const import *job, imported_model *model, error *err);

/* Replaces the edges by the size of a set of vertices, and a row for each pair that conflicts. */
bool graph_to_vertex_set(const import *job, entry_meaning meaning, imported_model *model,
                         error *err);

#endif
