/* The stand-in's bulk transfers. Simulated time passes only while the program handles events. */
#include <stdlib.h>

#include "standin.h"

/* What even a call that does not wait costs, so that a program that spins still sees time pass. */
enum { CALL_NS = 2000, MAX_PENDING = 2 * SIM_USB_PIPE_DEPTH };

struct transfer {
	struct queue_transfer bulk;
	bool is_cancelled;
};

/* The program's structure ends in a flexible array, so ours goes before it. */
static struct transfer *own_part(struct libusb_transfer *usb)
{
	return (struct transfer *)usb - 1;
}

static struct libusb_transfer *pending[MAX_PENDING]; /* in the order submitted */
static size_t pending_count;

static unsigned count_pending(bool is_in)
{
	unsigned count = 0;

	for (size_t i = 0; i < pending_count; i++)
		count += own_part(pending[i])->bulk.is_in == is_in;
	return count;
}

static bool is_pending(const struct libusb_transfer *usb)
{
	for (size_t i = 0; i < pending_count; i++)
		if (pending[i] == usb)
			return true;
	return false;
}

EXPORTED struct libusb_transfer *libusb_alloc_transfer(int iso_packets)
{
	struct transfer *own = calloc(1, sizeof(*own) + sizeof(struct libusb_transfer));

	(void)iso_packets;
	standin_record.allocated_transfers++;
	return own ? (struct libusb_transfer *)(own + 1) : NULL;
}

EXPORTED void libusb_free_transfer(struct libusb_transfer *usb)
{
	if (!usb)
		return;
	if (is_pending(usb))
		abort(); /* the kernel would go on to write to freed memory */
	standin_record.allocated_transfers--;
	free(own_part(usb));
}

EXPORTED int libusb_submit_transfer(struct libusb_transfer *usb)
{
	struct transfer *own = own_part(usb);
	int first_endpoint = 1 + 2 * standin_interface(usb->dev_handle->device);
	bool is_in = usb->endpoint == (LIBUSB_ENDPOINT_IN | first_endpoint);

	if (!usb->dev_handle->is_claimed || (!is_in && usb->endpoint != first_endpoint + 1))
		return LIBUSB_ERROR_NOT_FOUND;
	if (is_pending(usb))
		return LIBUSB_ERROR_BUSY;
	if (is_in && usb->length % SIM_USB_PACKET_BYTES)
		return LIBUSB_ERROR_OVERFLOW;
	*own = (struct transfer){
		.bulk = {.is_in = is_in, .bytes = usb->buffer, .length = (size_t)usb->length}};
	if (!sim_usb_submit(&standin_board()->usb, &own->bulk))
		return LIBUSB_ERROR_NO_DEVICE;
	pending[pending_count++] = usb;
	if (!is_in) {
		standin_record.most_writes_in_flight =
			sim_max(standin_record.most_writes_in_flight, count_pending(false));
		standin_record.writes_with_no_read_pending += count_pending(true) == 0;
	}
	return 0;
}

EXPORTED int libusb_cancel_transfer(struct libusb_transfer *usb)
{
	struct transfer *own = own_part(usb);

	if (!is_pending(usb) || own->is_cancelled || own->bulk.done)
		return LIBUSB_ERROR_NOT_FOUND;
	sim_usb_cancel(&standin_board()->usb, &own->bulk);
	own->is_cancelled = true;
	return 0;
}

static void end_transfer(size_t index)
{
	struct libusb_transfer *usb = pending[index];
	struct transfer *own = own_part(usb);

	for (pending_count--; index < pending_count; index++)
		pending[index] = pending[index + 1];
	usb->actual_length = (int)own->bulk.actual;
	if (own->bulk.done)
		usb->status = LIBUSB_TRANSFER_COMPLETED;
	else
		usb->status =
			own->is_cancelled ? LIBUSB_TRANSFER_CANCELLED : LIBUSB_TRANSFER_NO_DEVICE;
	standin_record.status_only_reads +=
		own->bulk.is_in && own->bulk.done && own->bulk.actual == QUEUE_STATUS_BYTES;
	usb->callback(usb);
}

static bool end_transfers(void)
{
	bool any = false;

	for (size_t i = 0; i < pending_count;) {
		const struct transfer *own = own_part(pending[i]);

		if (own->bulk.done || own->is_cancelled || standin_board()->usb.is_cut) {
			end_transfer(i);
			any = true;
		} else {
			i++;
		}
	}
	return any;
}

EXPORTED int libusb_handle_events_timeout_completed(libusb_context *context,
						    struct timeval *timeout, int *completed)
{
	uint64_t wait_ns =
		(uint64_t)timeout->tv_sec * 1000000000 + (uint64_t)timeout->tv_usec * 1000;

	(void)context;
	if (timeout->tv_sec < 0 || timeout->tv_usec < 0 || timeout->tv_usec >= 1000000)
		return LIBUSB_ERROR_INVALID_PARAM;
	if ((completed && *completed) || end_transfers())
		return 0;
	standin_run(standin_board()->cycle + sim_ns_to_cycles(sim_max(wait_ns, CALL_NS)));
	end_transfers();
	return 0;
}
