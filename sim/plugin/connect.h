/* Reaching the server behind sim:PATH. */
#ifndef OLEDRIG_SIM_CONNECT_H
#define OLEDRIG_SIM_CONNECT_H

#include "transport/transport.h"

/* Returns a socket connected to the server at `path`, which it starts if need be, or a status. */
int sim_connect(const char *path, char error[TRANSPORT_ERROR_SIZE]);

#endif
