/* One figure of a stage as short polynomials in the age, for estimates: a search reads each life
 * tens of thousands of times over a few octaves.
 *
 * A piece is fitted when it is first read, and is used only if it passes a check. Everywhere else
 * the life itself answers. So a value does not depend on what was read before. */
#ifndef MO_MONITOR_TABLE_H
#define MO_MONITOR_TABLE_H

#include "monitor/stage.h"

typedef struct mo_stage_table mo_stage_table;

/* The stage is not of fixed length. The tolerance is relative: for H, to both H and exp(-H). */
mopt_status mo_stage_table_new(mo_stage *stage, mo_stage_figure figure, double tolerance,
                               mo_stage_table **table);

/* Like mo_stage_read. */
mopt_status mo_stage_table_read(mo_stage_table *table, size_t n, const double *ages, double *out);

#endif
