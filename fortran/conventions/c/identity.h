#ifndef S30_IDENTITY_H
#define S30_IDENTITY_H

enum { IDENTITY_SIZE = 80 }; /* as in s30_identity.f90 */

/* One line, which A00AAF prints. */
void s30_identify(char text[IDENTITY_SIZE]);

/* Each routine calls this once. It prints only if PYNAG_S30_VERBOSE asks. */
void s30_announce(const char *routine);

#endif
