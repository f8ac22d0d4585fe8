/* Messages for the transports, which cannot use the library's own per-thread one. */
#ifndef OLEDRIG_TRANSPORT_MESSAGE_H
#define OLEDRIG_TRANSPORT_MESSAGE_H

#include <stdarg.h>
#include <stdio.h>

#include "transport/transport.h"

__attribute__((format(printf, 2, 3))) static inline void transport_say(char *error,
								       const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(error, TRANSPORT_ERROR_SIZE, format, arguments);
	va_end(arguments);
}

/* Writes the message and yields `status`. A macro, so that analysers can see the value. */
#define transport_fail(error, status, ...) (transport_say(error, __VA_ARGS__), (status))

#endif
