# Lists the lines of rtl/ that an lcov file shows as never run. Fails if under `floor` percent ran.

BEGIN { FS = "[:,]" }

$1 == "SF" { file = $2 }

$1 == "DA" && file ~ /^rtl\// {
	lines++
	if ($3 > 0)
		covered++
	else
		print file ":" $2 ": never run"
}

END {
	percent = lines ? 100 * covered / lines : 0
	printf "%d of %d lines of rtl/ ran: %.1f%%, and %d%% is needed\n", covered, lines, percent, floor
	exit percent < floor
}
