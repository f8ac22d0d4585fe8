/* A program's end of sim:PATH, facing a server whose replies make no sense. */
#include <sys/socket.h>
#include <unistd.h>

#include "plugin/channel.h"
#include "plugin/connect.h"
#include "plugin/plugin.h"
#include "support/suite.h"

static int ends[2];

/* This takes the place of the plug-in's own, which would start a server. */
int sim_connect(const char *path, char error[TRANSPORT_ERROR_SIZE])
{
	(void)path;
	(void)error;
	return ends[0];
}

/* Opens a rig whose first call will get this reply. */
static struct transport *open_with_reply(struct sim_header reply, const void *payload)
{
	static const struct sim_header welcome = {.count = SIM_CHANNEL_VERSION};
	static const struct sim_setup setup;
	const struct transport_request request = {.address = "rig",
						  .options = &(struct oledrig_options){0}};
	char error[TRANSPORT_ERROR_SIZE];
	struct transport *transport;

	ck_assert_int_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
	for (int step = 0; step < 3; step++)
		ck_assert(sim_channel_send(ends[1], &welcome, NULL, -1));
	ck_assert(sim_channel_send(ends[1], &reply, payload, -1));
	shutdown(ends[1], SHUT_WR);
	ck_assert_int_eq(sim_remote_open(&request, &setup, &transport, error), OLEDRIG_OK);
	return transport;
}

static void expect_broken_off(struct transport *transport, int status)
{
	char error[TRANSPORT_ERROR_SIZE];

	ck_assert_int_eq(status, OLEDRIG_E_UNPLUGGED);
	ck_assert_int_eq(transport->ops->close(transport, error), status);
	close(ends[1]);
}

START_TEST(a_server_cannot_take_more_than_it_was_sent)
{
	struct transport *transport = open_with_reply((struct sim_header){.count = 2}, NULL);
	struct transport_exchange exchange = {.out = (const uint8_t *)"a", .out_length = 1};

	expect_broken_off(transport, transport->ops->exchange(transport, &exchange));
	ck_assert_uint_eq(exchange.taken, 0);
}
END_TEST

START_TEST(findings_that_are_cut_short_or_too_many_are_refused)
{
	static struct sim_log log;

	log.count = _i ? SIM_LOG_CAPACITY + 1 : 1;

	struct sim_header reply = {.length = _i ? sizeof log : sizeof log.count};
	struct transport *transport = open_with_reply(reply, &log);

	expect_broken_off(transport, transport->ops->sim->findings(transport, NULL, 0));
}
END_TEST

void add_tests(TCase *tests)
{
	tcase_add_test(tests, a_server_cannot_take_more_than_it_was_sent);
	tcase_add_loop_test(tests, findings_that_are_cut_short_or_too_many_are_refused, 0, 2);
}
