// The load balancing of the stand-in for ParaDiS.
#pragma once

#include "Home.h"

enum { DLB_USE_WALLCLK_TIME, DLB_USE_FORCECALC_COUNT };

void Rebalance(Home_t* home, int criterion);
