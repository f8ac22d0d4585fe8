#include "plugin/channel.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>

union control {
	struct cmsghdr aligned;
	char bytes[CMSG_SPACE(sizeof(int))];
};

static void skip_sent(struct msghdr *message, size_t sent)
{
	message->msg_control = NULL;
	message->msg_controllen = 0;
	for (; message->msg_iovlen; message->msg_iov++, message->msg_iovlen--) {
		struct iovec *part = message->msg_iov;

		if (sent < part->iov_len) {
			part->iov_base = (char *)part->iov_base + sent;
			part->iov_len -= sent;
			return;
		}
		sent -= part->iov_len;
	}
}

bool sim_channel_send(int socket, const struct sim_header *header, const void *payload,
		      int descriptor)
{
	struct iovec parts[] = {{(void *)header, sizeof(*header)},
				{(void *)payload, header->length}};
	struct msghdr message = {.msg_iov = parts, .msg_iovlen = 2};
	union control control = {.bytes = {0}};

	if (descriptor >= 0) {
		message.msg_control = control.bytes;
		message.msg_controllen = sizeof(control.bytes);
		control.aligned.cmsg_level = SOL_SOCKET;
		control.aligned.cmsg_type = SCM_RIGHTS;
		control.aligned.cmsg_len = CMSG_LEN(sizeof(int));
		memcpy(CMSG_DATA(&control.aligned), &descriptor, sizeof(int));
	}
	while (message.msg_iovlen) {
		ssize_t sent = sendmsg(socket, &message, MSG_NOSIGNAL);

		if (sent >= 0)
			skip_sent(&message, (size_t)sent);
		else if (errno != EINTR)
			return false;
	}
	return true;
}

/* Returns how many bytes came, or 0 if none will. */
static size_t receive_some(int socket, struct msghdr *message)
{
	ssize_t length;

	do
		length = recvmsg(socket, message, MSG_CMSG_CLOEXEC);
	while (length < 0 && errno == EINTR);
	if (length == 0)
		errno = ECONNRESET;
	return length > 0 ? (size_t)length : 0;
}

bool sim_channel_receive(int socket, void *bytes, size_t length)
{
	for (size_t done = 0; done < length;) {
		struct iovec rest = {(char *)bytes + done, length - done};
		struct msghdr message = {.msg_iov = &rest, .msg_iovlen = 1};
		size_t more = receive_some(socket, &message);

		if (!more)
			return false;
		done += more;
	}
	return true;
}

bool sim_channel_receive_header(int socket, struct sim_header *header, int *descriptor)
{
	struct iovec whole = {header, sizeof(*header)};
	struct msghdr message = {.msg_iov = &whole, .msg_iovlen = 1};
	union control control = {.bytes = {0}};

	if (descriptor) {
		*descriptor = -1;
		message.msg_control = control.bytes;
		message.msg_controllen = sizeof(control.bytes);
	}

	size_t length = receive_some(socket, &message);
	if (!length)
		return false;
	if (descriptor && message.msg_controllen && control.aligned.cmsg_type == SCM_RIGHTS)
		memcpy(descriptor, CMSG_DATA(&control.aligned), sizeof(int));
	return sim_channel_receive(socket, (char *)header + length, sizeof(*header) - length);
}
