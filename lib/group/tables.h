/* Making a class's two curves from its possible lives. */
#ifndef MO_GROUP_TABLES_H
#define MO_GROUP_TABLES_H

#include "group/plant.h"
#include "numeric/renewal.h"

typedef struct {
    double weight;
    mo_view view;
    mo_estimate mean;
    mo_renewal renewal; /* under AGE only its first curve is used */
    mo_curve uptime;
} mo_life_tables;

/* In the plant's scratch memory. Must not be moved once open. */
typedef struct {
    mo_plant *plant;
    mo_class *kind;
    mo_life_tables *lives;
    size_t count;
    double floor;               /* fewer failures hardly show beside the planned replacement */
    mo_curve failures, planned; /* the means over several lives */
} mo_class_tables;

/* Rewinds the scratch memory, and sets the class's mean, scale and cost if left to fail. */
mopt_status mo_class_tables_open(mo_class_tables *tables, mo_plant *plant, mo_class *kind);

/* Sets the class's curves and reach. They stay in scratch memory until they are kept. */
mopt_status mo_class_tables_extend(mo_class_tables *tables, double to);
mopt_status mo_class_tables_keep(mo_class_tables *tables);

#endif
