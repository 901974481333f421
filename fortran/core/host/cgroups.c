#include "cgroups.h"

#include <stdio.h>
#include <string.h>

enum { LONGEST_PATH = 4096 };

/* Gives the limit that one group's folder sets, or 0. */
typedef int64_t limit_reader(const char *folder);

/* The number in this place in a file. "max", -1 and a missing file all give 0. */
static int64_t number_in(const char *folder, const char *name, int place)
{
    char path[LONGEST_PATH + 32];
    long long numbers[2] = {0, 0};
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "r");
    if (file == NULL)
        return 0;
    int count = fscanf(file, "%lld %lld", &numbers[0], &numbers[1]);
    fclose(file);
    return count > place && numbers[place] > 0 ? numbers[place] : 0;
}

static int64_t tighter(int64_t a, int64_t b) { return a == 0 || (b != 0 && b < a) ? b : a; }

static int64_t cpus_of(int64_t quota, int64_t period)
{
    return period == 0 ? 0 : (quota + period - 1) / period;
}

/* These two read the files of cgroup version 2, then of version 1. */
static int64_t cpus_in(const char *folder)
{
    return tighter(cpus_of(number_in(folder, "cpu.max", 0), number_in(folder, "cpu.max", 1)),
                   cpus_of(number_in(folder, "cpu.cfs_quota_us", 0),
                           number_in(folder, "cpu.cfs_period_us", 0)));
}

static int64_t bytes_in(const char *folder)
{
    return tighter(number_in(folder, "memory.max", 0),
                   number_in(folder, "memory.limit_in_bytes", 0));
}

/* A limit may sit on any ancestor, as Slurm's and systemd's do. A container sees only the top. */
static int64_t tightest_above(const char *root, const char *mount, const char *group,
                              limit_reader *limit_in)
{
    char folder[LONGEST_PATH];
    int top = snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s", root, mount);
    if (top < 0 || top >= LONGEST_PATH)
        return 0;
    snprintf(folder + top, sizeof folder - (size_t)top, "%s/", group);
    int64_t least = 0;
    for (char *end; (end = strrchr(folder + top, '/')) != NULL;) {
        *end = '\0';
        least = tighter(least, limit_in(folder));
    }
    return least;
}

static int lists(const char *controllers, const char *wanted)
{
    char padded[260], word[32];
    snprintf(padded, sizeof padded, ",%s,", controllers);
    snprintf(word, sizeof word, ",%s,", wanted);
    return strstr(padded, word) != NULL;
}

static int64_t tightest(const char *root, const char *controller, limit_reader *limit_in)
{
    char line[LONGEST_PATH], controllers[256], group[2048];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "r");
    if (file == NULL)
        return 0;
    int64_t least = 0;
    while (fgets(line, sizeof line, file) != NULL) {
        if (sscanf(line, "0::%2047[^\n]", group) == 1)
            least = tighter(least, tightest_above(root, "", group, limit_in));
        else if (sscanf(line, "%*d:%255[^:]:%2047[^\n]", controllers, group) == 2
                 && lists(controllers, controller))
            least = tighter(least, tightest_above(root, controller, group, limit_in));
    }
    fclose(file);
    return least;
}

int s30_cgroup_cpus(const char *root) { return (int)tightest(root, "cpu", cpus_in); }

int64_t s30_cgroup_bytes(const char *root) { return tightest(root, "memory", bytes_in); }
