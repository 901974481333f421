/* What differs between operating systems. A build has either posix.c or windows.c. */

/* The seconds since some fixed moment, to a microsecond or better. */
double s30_seconds(void);

/* Whether this process is the child of a fork. */
int s30_is_forked(void);

/* Ends the process as a failure, after the caller's exit handlers have run. */
_Noreturn void s30_halt(void);
