/* For older callers. Everything is declared in nag.h. */
#include "nag.h"
