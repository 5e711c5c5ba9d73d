/* A file that appears during a run, under a name that a program was given, is that program's own
 * output and no input, for as long as nothing else changes it. The work folder remembers it. */
#ifndef PIPELINE_SIDE_FILE_H
#define PIPELINE_SIDE_FILE_H

#include "front/pipeline/run_paths.h"

/* Sets `file->watched` if the file does not exist, or is as the latest run left it. */
bool side_file_watch(run_paths *s, known_file *file, error *err);

/* After a run, notes the state of each watched file that exists. */
void side_files_remember(const run_paths *s);

#endif
