#include "error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "oledrig.h"

static _Thread_local char message[1024];

void error_set(const char *format, ...)
{
	char next[sizeof message];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(next, sizeof next, format, arguments);
	va_end(arguments);
	memcpy(message, next, strlen(next) + 1);
}

const char *oledrig_last_error(void)
{
	return message;
}
