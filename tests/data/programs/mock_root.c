/* Preloaded, this makes a process read its control groups from the mock tree at ROOT. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

FILE *fopen64(const char *path, const char *mode)
{
    FILE *(*open_file)(const char *, const char *) = dlsym(RTLD_NEXT, "fopen64");
    char moved[8192];
    snprintf(moved, sizeof moved, "%s%s", strstr(path, "/cgroup") != NULL ? ROOT : "", path);
    return open_file(moved, mode);
}

FILE *fopen(const char *path, const char *mode) { return fopen64(path, mode); }
