/* Each test_*.c is a program of its own, and defines this one function. */
#ifndef OLEDRIG_TESTS_SUITE_H
#define OLEDRIG_TESTS_SUITE_H

#include <check.h>

/* Adds the file's tests to `tests`. They run from the top of the source tree. */
void add_tests(TCase *tests);

#endif
