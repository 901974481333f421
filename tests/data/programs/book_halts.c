/* The same bad call, first as it is and then with S30_HALT. */
#include <s30_books.h>
#include <stdio.h>

int main(void)
{
    printf("%d\n", s30_book("vanilla", "", NULL, NULL, "", NULL, NULL, 0, NULL, 0));
    printf("%d\n", s30_book("vanilla", "", NULL, NULL, "", NULL, NULL, S30_HALT, NULL, 0));
    return 0;
}
