# Tabulates nextpnr's logs, named seedN.log. Fails if more than `may_fail` of them missed the clock,
# or took longer than `pad_budget_ns`, if that is given, from a register to an FT245 pad.

$2 == "ICESTORM_LC:" { cells[FILENAME] = $3 + 0 }
$2 == "ICESTORM_RAM:" { rams[FILENAME] = $3 + 0 }

# The last of each of these lines is the one after routing.
/Max frequency for clock/ {
	mhz[FILENAME] = $(NF - 5)
	met[FILENAME] = $(NF - 3) == "(PASS"
}
/Max delay posedge .* -> <async>/ { pad_ns[FILENAME] = $(NF - 1) }

END {
	print "seed  logic cells  block RAMs  Fmax (MHz)  to the pads (ns)"
	for (i = 1; i < ARGC; i++) {
		seed = file = ARGV[i]
		gsub(/.*seed|\.log$/, "", seed)
		passed = met[file] && pad_ns[file] > 0 && (!pad_budget_ns || pad_ns[file] <= pad_budget_ns)
		printf "%4s  %11d  %10d  %10.2f  %16.2f%s\n", seed, cells[file], rams[file], mhz[file],
			pad_ns[file], passed ? "" : "  too slow: see " file
		failed += !passed
	}
	exit failed > may_fail
}
