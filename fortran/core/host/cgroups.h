/* The limits that Linux's control groups put on this process. Each is 0 if there is none.
 * root goes before every path: it is "" except in tests. */
#include <stdint.h>

int s30_cgroup_cpus(const char *root);
int64_t s30_cgroup_bytes(const char *root);
