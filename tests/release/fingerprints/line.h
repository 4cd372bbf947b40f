/* A case's line of the table: its name, then "label=hash" or "label~hash,mean" for each result. */

#ifndef LINE_H
#define LINE_H

#include "case.h"

#define LINE_BYTES 1024

/* Runs a case. If a call fails, the line ends with FAILED and the reason. */
void write_line(Case *body, const char *name, Machine machine, char *line);

#endif
