/* Calls S30FAF with rubbish where its hidden lengths belong, as a caller that omits them does. The
 * last TYPE ends where readable memory does. */
#include <nag.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static void show(const char *type, Charlen rubbish)
{
    const Integer one = 1;
    const double x = 90, s = 100, h = 80, t = 1, sigma = 0.2, zero = 0;
    double p = 0;
    Integer ifail = 1;
    s30faf_("C", type, &one, &one, &x, &s, &h, &zero, &t, &sigma, &zero, &zero, &p, &one, &ifail,
            rubbish, rubbish);
    printf("%d %.4f\n", (int)ifail, p);
}

int main(void)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    char *memory = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(memory + page, page, PROT_NONE);
    memcpy(memory + page - 2, "DO", 2);
    const Charlen rubbish[] = {0, 1, 123456789, (Charlen)-1};
    for (int k = 0; k < 4; k++) {
        show("DI", rubbish[k]);
        show(strcpy(memory, "down-and-in"), rubbish[k]);
        show(memory + page - 2, rubbish[k]);
    }
    show("DO", 40);
    return 0;
}
