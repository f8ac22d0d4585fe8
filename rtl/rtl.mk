RTL_CORE := $(wildcard rtl/*.v)
RTL_HEADERS := $(wildcard rtl/*.vh)
