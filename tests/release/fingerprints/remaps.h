#ifndef REMAPS_H
#define REMAPS_H

#include "case.h"

Case remap_case;
Case transfer_case;

#endif
