#include "lines.h"

#include <stdlib.h>
#include <string.h>

#define DOS_END_OF_FILE 0x1a

/* With no byte order mark, UTF-16 shows in the zero half of its first character. */
static void detect_encoding(struct lines *lines)
{
	int first = getc(lines->stream);
	int second = first == EOF ? EOF : getc(lines->stream);

	if ((first == 0xff && second == 0xfe) || (first > 0 && second == 0))
		lines->encoding = LINES_UTF16_LITTLE;
	else if ((first == 0xfe && second == 0xff) || (first == 0 && second > 0))
		lines->encoding = LINES_UTF16_BIG;
	lines->ahead[1] = first;
	lines->ahead[0] = second;
	lines->ahead_count = 2;
}

static int next_byte(struct lines *lines)
{
	return lines->ahead_count ? lines->ahead[--lines->ahead_count]
				  : getc_unlocked(lines->stream);
}

/* A byte, or a UTF-16 code unit. Half of one reads as 0, which no text holds. */
static int next_unit(struct lines *lines)
{
	int first = next_byte(lines);

	if (lines->encoding == LINES_UTF8 || first == EOF)
		return first;
	int second = next_byte(lines);
	if (second == EOF)
		return 0;
	return lines->encoding == LINES_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static void append_unit(struct lines *lines, int unit)
{
	char *end = lines->text + lines->length;

	if (unit < 0x80 || lines->encoding == LINES_UTF8) {
		*end++ = (char)(unit == DOS_END_OF_FILE ? ' ' : unit);
	} else if (unit < 0x800) {
		*end++ = (char)(0xc0 | unit >> 6);
		*end++ = (char)(0x80 | (unit & 0x3f));
	} else {
		*end++ = (char)(0xe0 | unit >> 12);
		*end++ = (char)(0x80 | (unit >> 6 & 0x3f));
		*end++ = (char)(0x80 | (unit & 0x3f));
	}
	lines->length = (size_t)(end - lines->text);
}

/* Room for one more character and the terminator. */
static bool make_room(struct lines *lines)
{
	if (lines->length + 4 <= lines->capacity)
		return true;
	size_t capacity = lines->capacity ? 2 * lines->capacity : 256;
	char *text = realloc(lines->text, capacity);
	if (!text)
		return false;
	lines->text = text;
	lines->capacity = capacity;
	return true;
}

/* Byte order marks, and the no-break and zero-width spaces that come with pasted text. */
static void blank_invisibles(char *text)
{
	static const char *const invisibles[] = {"\xef\xbb\xbf", "\xc2\xa0", "\xe2\x80\x8b"};

	for (size_t i = 0; i < sizeof(invisibles) / sizeof(invisibles[0]); i++)
		for (char *at = text; (at = strstr(at, invisibles[i]));)
			memset(at, ' ', strlen(invisibles[i]));
}

enum lines_result lines_next(struct lines *lines)
{
	if (lines->number++ == 0)
		detect_encoding(lines);
	int unit = next_unit(lines);
	if (lines->after_return && unit == '\n')
		unit = next_unit(lines);

	for (lines->length = 0;; unit = next_unit(lines)) {
		if (lines->length >= (size_t)LINES_MAX_MIB << 20)
			return LINES_TOO_LONG;
		if (!make_room(lines))
			return LINES_ERRNO;
		if (unit == EOF || unit == '\n' || unit == '\r')
			break;
		if (unit == 0)
			return LINES_NOT_TEXT;
		append_unit(lines, unit);
	}
	if (unit == EOF && ferror(lines->stream))
		return LINES_ERRNO;
	if (unit == EOF && lines->length == 0)
		return LINES_END;
	lines->text[lines->length] = '\0';
	blank_invisibles(lines->text);
	lines->after_return = unit == '\r';
	lines->ended = unit != EOF;
	return LINES_OK;
}

void lines_free(struct lines *lines)
{
	free(lines->text);
	lines->text = NULL;
}
