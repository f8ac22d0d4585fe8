#include "text/input.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>

#include "utf8.h"

static bool too_long(struct problem *problem)
{
	return problem_set(problem, "the text is longer than %d bytes", TEXT_MAX_BYTES);
}

static bool end_and_check(char *lines, size_t length, struct problem *problem)
{
	lines[length] = '\0';
	for (const char *next = lines; next < lines + length;) {
		size_t offset = (size_t)(next - lines);

		if (!*next || utf8_next(&next) == UTF8_INVALID)
			return problem_set(problem, "the text is not UTF-8: byte %zu is 0x%02x",
					   offset + 1, (uint8_t)lines[offset]);
	}
	return true;
}

bool text_from_words(const char *const *words, unsigned count,
		     char lines[static TEXT_MAX_BYTES + 1], struct problem *problem)
{
	size_t length = 0;

	for (unsigned i = 0; i < count && length <= TEXT_MAX_BYTES; i++)
		length += (size_t)snprintf(lines + length, TEXT_MAX_BYTES + 1 - length, "%s%s",
					   i ? "\n" : "", words[i]);
	return length > TEXT_MAX_BYTES ? too_long(problem) : end_and_check(lines, length, problem);
}

static bool convert_from_utf16(char *lines, size_t *length)
{
	char wide[TEXT_MAX_BYTES], *from = memcpy(wide, lines, *length), *to = lines;
	size_t room = TEXT_MAX_BYTES;
	iconv_t converter = iconv_open("UTF-8", "UTF-16");

	if ((intptr_t)converter == -1)
		return false;
	bool converted = iconv(converter, &from, length, &to, &room) != (size_t)-1;
	iconv_close(converter);
	*length = TEXT_MAX_BYTES - room;
	return converted;
}

bool text_from_source(struct source *source, char lines[static TEXT_MAX_BYTES + 1],
		      struct problem *problem)
{
	bool utf16 =
		source_starts_with(source, "\xff\xfe") || source_starts_with(source, "\xfe\xff");
	size_t length = source_read(source, lines, TEXT_MAX_BYTES + 1);

	if (source->error)
		return problem_set(problem, "cannot read %s: %s", source->name,
				   strerror(source->error));
	if (length > TEXT_MAX_BYTES)
		return too_long(problem);
	if (utf16 && !convert_from_utf16(lines, &length))
		return problem_set(problem, "the text is UTF-16, but damaged or too long");
	while (length && (lines[length - 1] == '\n' || lines[length - 1] == '\r'))
		length--;
	return end_and_check(lines, length, problem);
}
