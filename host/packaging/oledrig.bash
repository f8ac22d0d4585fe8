# Bash completion for oledrig. It reads the program's own --help, so it never falls behind.

# Prints "NAME VALUE" for each option in a help text; VALUE is empty for a flag.
_oledrig_options() {
	sed -En 's/^  (-., |    )(--[a-z0-9-]+)( ([^ ]+))?.*/\2 \4/p' <<<"$1"
}

_oledrig() {
	local program=$1 current=$2 previous=$3 command= word words value
	local commands help

	commands=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\).*/\1/p')
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		[[ -z $command && -n $word ]] && grep -qxF -- "$word" <<<"$commands" && command=$word
	done
	help=$("$program" $command --help)

	case $previous in
	-d) previous=--device ;;
	-p) previous=--panel ;;
	esac
	value=$(_oledrig_options "$help" | awk -v name="$previous" '$1 == name { print $2 }')

	if [[ $previous == --device ]]; then
		words="ftdi sim"
	elif [[ $previous == --panel ]]; then
		words=$("$program" panels | awk 'NR > 1 { print $1; print $2 }' | sort -u)
	elif [[ -n $value ]]; then
		words=$(tr '|' '\n' <<<"$value" | grep -x '[a-z0-9-]\+')
	elif [[ $current == -* ]]; then
		words=$(_oledrig_options "$help" | cut -d' ' -f1)
	elif [[ -z $command ]]; then
		words=$commands
	fi
	# With no match, bash falls back on file names.
	mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _oledrig oledrig
