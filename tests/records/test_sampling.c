#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "records/sampling.h"
#include "support/suite.h"

enum { AQL_COUNT = 26 };

/* Table II-A laid out as it is printed, with acceptance numbers and arrows, beside table I. */
static const struct {
	char letter;
	unsigned smallest_lot, largest_lot, sample;
	const char *cells; /* three characters for each AQL, from 0.010 to 1000 */
} table[] = {
	/* clang-format off */
{'A', 2, 8, 2,              "  v  v  v  v  v  v  v  v  v  v  v  v  v  v  0  v  v  1  2  3  5  7 10 14 21 30"},
{'B', 9, 15, 3,             "  v  v  v  v  v  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21 30 44"},
{'C', 16, 25, 5,            "  v  v  v  v  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21 30 44  ^"},
{'D', 26, 50, 8,            "  v  v  v  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21 30 44  ^  ^"},
{'E', 51, 90, 13,           "  v  v  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21 30 44  ^  ^  ^"},
{'F', 91, 150, 20,          "  v  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^"},
{'G', 151, 280, 32,         "  v  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^"},
{'H', 281, 500, 50,         "  v  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^"},
{'J', 501, 1200, 80,        "  v  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'K', 1201, 3200, 125,      "  v  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'L', 3201, 10000, 200,     "  v  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'M', 10001, 35000, 315,    "  v  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'N', 35001, 150000, 500,   "  v  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'P', 150001, 500000, 800,  "  v  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'Q', 500001, 999999, 1250, "  0  ^  v  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
{'R', 0, 0, 2000,           "  ^  ^  1  2  3  5  7 10 14 21  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^  ^"},
	/* clang-format on */
};

static void check_cell(unsigned lot_size, unsigned row, unsigned column)
{
	char arrow = table[row].cells[3 * column + 2];
	struct sampling_plan plan;

	ck_assert(sampling_plan_for(lot_size, sampling_aql_at(column), &plan));
	ck_assert_int_eq(plan.lot_letter, table[row].letter);
	while (strchr("v^", table[row].cells[3 * column + 2]))
		row = arrow == 'v' ? row + 1 : row - 1;

	unsigned sample = table[row].sample;

	ck_assert_int_eq(plan.letter, table[row].letter);
	ck_assert_uint_eq(plan.sample, sample < lot_size ? sample : lot_size);
	ck_assert_int_eq(plan.whole_lot, sample >= lot_size);
	ck_assert_uint_eq(plan.accept, strtoul(table[row].cells + 3 * column, NULL, 10));
	ck_assert_uint_eq(plan.reject, plan.accept + 1);
	ck_assert_int_eq(plan.counts_defects, column > 15);
}

START_TEST(every_aql_matches_the_table_at_both_ends_of_a_lot_range)
{
	ck_assert_ptr_null(sampling_aql_at(AQL_COUNT));
	for (unsigned column = 0; column < AQL_COUNT; column++) {
		check_cell(table[_i].smallest_lot, _i, column);
		check_cell(table[_i].largest_lot, _i, column);
	}
}
END_TEST

START_TEST(an_aql_may_be_spelled_as_people_type_it)
{
	static const char *const spellings[][2] = {
		{"1", "1.0"}, {"0.650", "0.65"}, {"2,5", "2.5"}, {"4%", "4.0"}, {"0,010", "0.010"}};
	struct sampling_plan plan;

	for (size_t i = 0; i < COUNT_OF(spellings); i++) {
		ck_assert(sampling_plan_for(500, spellings[i][0], &plan));
		ck_assert_str_eq(plan.aql, spellings[i][1]);
	}
}
END_TEST

START_TEST(what_the_table_lacks_is_refused)
{
	static const char *const aqls[] = {"", "%", "0", "0.7", "-1", "1,000", "1e0", "nan"};
	struct sampling_plan plan;

	for (size_t i = 0; i < COUNT_OF(aqls); i++)
		ck_assert_msg(!sampling_plan_for(500, aqls[i], &plan), "%s", aqls[i]);
	ck_assert(!sampling_plan_for(1, "1.0", &plan));
	ck_assert(!sampling_plan_for(LOT_SIZE_MAX + 1, "1.0", &plan));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, every_aql_matches_the_table_at_both_ends_of_a_lot_range, 0,
			    COUNT_OF(table) - 1);
	tcase_add_test(tests, an_aql_may_be_spelled_as_people_type_it);
	tcase_add_test(tests, what_the_table_lacks_is_refused);
}
