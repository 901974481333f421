/* Says who we are, to a caller that may have another NAG library in its link. */
#include "identity.h"

#include "nag.h"

void s30_identify(char text[IDENTITY_SIZE])
{
    memset(text, 0, IDENTITY_SIZE); /* Fortran reads all of it */
    snprintf(text, IDENTITY_SIZE,
             "pynag_s30 %s, with %d-bit integers. It is independent of NAG.", S30_VERSION,
             8 * (int)sizeof(Integer));
}

void s30_announce(const char *routine)
{
    const char *asked = getenv("PYNAG_S30_VERBOSE");
    if (asked != NULL && *asked != '\0' && strcmp(asked, "0") != 0)
        fprintf(stderr, "pynag_s30 %s answers %s\n", S30_VERSION, routine);
}
