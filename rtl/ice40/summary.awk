# Tabulates nextpnr's logs, named seedN.log. Fails if more than `may_fail` of them missed the clock.

$2 == "ICESTORM_LC:" { cells[FILENAME] = $3 + 0 }
$2 == "ICESTORM_RAM:" { rams[FILENAME] = $3 + 0 }

# The last of these lines is the one after routing.
/Max frequency for clock/ {
	mhz[FILENAME] = $(NF - 5)
	met[FILENAME] = $(NF - 3) == "(PASS"
}

END {
	print "seed  logic cells  block RAMs  Fmax (MHz)"
	for (i = 1; i < ARGC; i++) {
		seed = file = ARGV[i]
		gsub(/.*seed|\.log$/, "", seed)
		printf "%4s  %11d  %10d  %10.2f%s\n", seed, cells[file], rams[file], mhz[file],
			met[file] ? "" : "  too slow: see " file
		failed += !met[file]
	}
	exit failed > may_fail
}
