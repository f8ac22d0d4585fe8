/* Finds and loads the simulator, which is a plug-in so that the library needs no Verilator. */
#include <dlfcn.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "transport/message.h"

#define PLUGIN_FILE "oledrig/sim.so"
#define QUOTED(name) #name
#define NAME_OF(macro) QUOTED(macro)

static bool is_in(const char *folder, size_t length, char path[PATH_MAX])
{
	return snprintf(path, PATH_MAX, "%.*s/" PLUGIN_FILE, (int)length, folder) < PATH_MAX &&
	       access(path, F_OK) == 0;
}

static bool is_beside_library(char path[PATH_MAX])
{
	static const char in_this_library;
	Dl_info info;

	if (!dladdr(&in_this_library, &info) || !info.dli_fname)
		return false;
	const char *slash = strrchr(info.dli_fname, '/');
	return slash && is_in(info.dli_fname, (size_t)(slash - info.dli_fname), path);
}

/* dlopen() does not search for a name with a slash in it, so this walks its folders instead. */
static bool is_on_library_path(char path[PATH_MAX])
{
	bool found = false;
#ifdef __GLIBC__
	void *program = dlopen(NULL, RTLD_LAZY);
	Dl_serinfo size;

	if (!program)
		return false;
	Dl_serinfo *folders =
		dlinfo(program, RTLD_DI_SERINFOSIZE, &size) == 0 ? malloc(size.dls_size) : NULL;
	if (folders) {
		*folders = size;
		if (dlinfo(program, RTLD_DI_SERINFO, folders) != 0)
			folders->dls_cnt = 0;
		const Dl_serpath *folder = folders->dls_serpath;
		for (unsigned i = 0; i < folders->dls_cnt && !found; i++)
			found = is_in(folder[i].dls_name, strlen(folder[i].dls_name), path);
	}
	free(folders);
	dlclose(program);
#else
	(void)path;
#endif
	return found;
}

int transport_open_sim(const struct transport_request *request, struct transport **transport,
		       char error[TRANSPORT_ERROR_SIZE])
{
	const char *chosen = secure_getenv("OLEDRIG_SIM_PLUGIN");
	char path[PATH_MAX];

	if (chosen && chosen[0])
		snprintf(path, sizeof(path), "%s%s", strchr(chosen, '/') ? "" : "./", chosen);
	else if (!is_beside_library(path) && !is_on_library_path(path))
		return transport_fail(error, OLEDRIG_E_NO_DEVICE,
				      "the simulator is not installed: there is no " PLUGIN_FILE
				      " beside liboledrig. Install Verilator and build again, or "
				      "set OLEDRIG_SIM_PLUGIN to the plug-in's path");

	/* It stays loaded: Verilator's runtime keeps per-thread state with destructors. */
	void *plugin = dlopen(path, RTLD_NOW | RTLD_LOCAL);
	if (!plugin)
		return transport_fail(error, OLEDRIG_E_NO_DEVICE, "cannot load the simulator: %s",
				      dlerror());
	transport_open_fn *entry =
		(transport_open_fn *)dlsym(plugin, NAME_OF(TRANSPORT_PLUGIN_ENTRY));
	if (!entry)
		return transport_fail(error, OLEDRIG_E_NO_DEVICE,
				      "%s is not the simulator for this version of liboledrig. "
				      "Build and install the two together",
				      path);
	return entry(request, transport, error);
}
