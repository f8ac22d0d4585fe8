#include "plugin/connect.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "plugin/channel.h"
#include "transport/message.h"

enum {
	NO_SERVER = INT_MIN,
	BACKLOG = 64,
	CONNECT_TIMEOUT_S = 10,
	LOCK_TRIES = 500,
	LOCK_PAUSE_US = 10000
};

/* Where a new server's socket goes. */
struct place {
	int folder;
	char folder_path[PATH_MAX]; /* absolute */
	const char *name;
};

static int cannot_use(const char *path, const char *doing, int cause, char *error)
{
	int status = cause == EACCES || cause == EPERM ? OLEDRIG_E_PERMISSION : OLEDRIG_E_NO_DEVICE;

	return transport_fail(error, status, "cannot %s the simulated rig at %s: %s", doing, path,
			      strerror(cause));
}

static bool is_our_server(int socket)
{
	struct sockaddr_un peer = {0};
	socklen_t size = sizeof(peer) - 1;

	return getpeername(socket, (struct sockaddr *)&peer, &size) == 0 &&
	       strstr(peer.sun_path, SIM_SOCKET_MARK);
}

/* A socket's address holds about 100 bytes, so a longer path is reached through a descriptor. */
static int connect_by_path(int socket, const char *path)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	const struct timeval timeout = {.tv_sec = CONNECT_TIMEOUT_S};
	int file = -1;

	setsockopt(socket, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout));
	if (strlen(path) < sizeof(address.sun_path)) {
		memcpy(address.sun_path, path, strlen(path));
	} else {
		file = open(path, O_PATH | O_CLOEXEC);
		if (file < 0)
			return errno;
		snprintf(address.sun_path, sizeof(address.sun_path), "/proc/self/fd/%d", file);
	}

	int cause = connect(socket, (struct sockaddr *)&address, sizeof(address)) ? errno : 0;
	if (file >= 0)
		close(file);
	return cause;
}

/* Gives NO_SERVER if there is nothing at the path, or only a dead server's socket. */
static int try_connect(const char *path, char *error)
{
	struct stat file;

	if (stat(path, &file) != 0 && (errno != ENOENT || lstat(path, &file) != 0))
		return errno == ENOENT ? NO_SERVER : cannot_use(path, "open", errno, error);
	if (!S_ISSOCK(file.st_mode))
		return transport_fail(error, OLEDRIG_E_ARGUMENT,
				      "%s is a %s, not a simulated rig, and was left alone. Give "
				      "sim:PATH a name that is not in use",
				      path, S_ISDIR(file.st_mode) ? "folder" : "file");

	int connection = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (connection < 0)
		return cannot_use(path, "open", errno, error);
	int cause = connect_by_path(connection, path);
	if (!cause && is_our_server(connection))
		return connection;
	close(connection);
	if (cause == ECONNREFUSED || cause == ENOENT)
		return NO_SERVER;
	if (cause && cause != EPROTOTYPE)
		return cannot_use(path, "open", cause, error);
	return transport_fail(error, OLEDRIG_E_ARGUMENT,
			      "%s is another program's socket, not a simulated rig. Give sim:PATH "
			      "a name that is not in use",
			      path);
}

static int open_place(const char *path, struct place *place)
{
	const char *slash = strrchr(path, '/');
	char folder[PATH_MAX] = ".";

	place->name = slash ? slash + 1 : path;
	if (slash)
		snprintf(folder, sizeof(folder), "%.*s", (int)(place->name - path), path);
	if (!realpath(folder, place->folder_path))
		return errno;
	place->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	return place->folder < 0 ? errno : 0;
}

/* Programs that start together take turns. The folder is not ours, so its lock may never come. */
static void lock_place(const struct place *place)
{
	for (int tries = 0; tries < LOCK_TRIES; tries++) {
		if (flock(place->folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
			return;
		usleep(LOCK_PAUSE_US);
	}
}

/* The socket is already listening when it gets its name, so nobody can take it for a dead one. */
static int listen_at(int listener, const struct place *place)
{
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	char *bound = address.sun_path;
	const int room = sizeof(address.sun_path);
	char name[32];

	snprintf(name, sizeof(name), SIM_SOCKET_MARK "%d", (int)getpid());
	if (snprintf(bound, room, "%s/%s", place->folder_path, name) >= room - 1)
		snprintf(bound, room, "/proc/self/fd/%d/%s", place->folder, name);
	if (bind(listener, (struct sockaddr *)&address, sizeof(address)) != 0)
		return errno;
	if (fchmodat(place->folder, name, S_IRUSR | S_IWUSR, 0) == 0 &&
	    listen(listener, BACKLOG) == 0 &&
	    renameat(place->folder, name, place->folder, place->name) == 0)
		return 0;

	int cause = errno;
	unlinkat(place->folder, name, 0);
	return cause;
}

/* The server of NAME.so is NAME-server, beside it. */
static void find_server(char program[PATH_MAX])
{
	static const char in_this_plugin;
	Dl_info info = {0};
	const char *plugin =
		dladdr(&in_this_plugin, &info) && info.dli_fname ? info.dli_fname : "sim.so";
	const char *dot = strrchr(plugin, '.');

	snprintf(program, PATH_MAX, "%.*s-server", dot ? (int)(dot - plugin) : PATH_MAX, plugin);
}

/* The server gets no terminal and no pipe of ours, so whoever captures our output sees its end. */
static int spawn_server(char *program, char *path, int listener)
{
	char *arguments[] = {program, path, NULL};
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	pid_t child;
	int status = 0;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, listener, SIM_SERVER_LISTENER);
	for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
		posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);
	int cause = posix_spawn(&child, program, &actions, &attributes, arguments, environ);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	if (cause)
		return cause;
	/* It forks at once, so that it is not left as this program's child. */
	while (waitpid(child, &status, 0) < 0 && errno == EINTR)
		continue;
	return status ? ENOEXEC : 0;
}

static int start_server(const char *path, const struct place *place, char *error)
{
	char program[PATH_MAX], absolute[2 * PATH_MAX];
	int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	int cause = listener < 0 ? errno : listen_at(listener, place);
	int status = cause ? cannot_use(path, "create", cause, error) : OLEDRIG_OK;

	if (status == OLEDRIG_OK) {
		find_server(program);
		snprintf(absolute, sizeof(absolute), "%s/%s", place->folder_path, place->name);
		cause = spawn_server(program, absolute, listener);
	}
	if (status == OLEDRIG_OK && cause) {
		unlinkat(place->folder, place->name, 0);
		status = transport_fail(error, OLEDRIG_E_NO_DEVICE,
					"cannot start the simulator's server %s: %s", program,
					strerror(cause));
	}
	if (listener >= 0)
		close(listener);
	return status;
}

int sim_connect(const char *path, char error[TRANSPORT_ERROR_SIZE])
{
	struct place place = {.folder = -1};
	int result = try_connect(path, error);

	if (result != NO_SERVER)
		return result;
	int cause = open_place(path, &place);
	if (cause)
		return cannot_use(path, "create", cause, error);

	lock_place(&place);
	result = try_connect(path, error);
	if (result == NO_SERVER) {
		result = start_server(path, &place, error);
		if (result == OLEDRIG_OK)
			result = try_connect(path, error);
	}
	close(place.folder);
	return result == NO_SERVER ? cannot_use(path, "start", ECONNREFUSED, error) : result;
}
