/* Messages are formatted one conversion at a time, so that each number can be given a decimal point
 * whatever the host's locale has in its place. */
#include "core/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Room for 17 digits, a sign, an exponent and a decimal mark of several bytes. */
enum { NUMBER_ROOM = 48, USUAL_DIGITS = 6 };

static void append_text(mopt_error *err, const char *text, size_t length) {
    const size_t used = strlen(err->message);
    const size_t room = sizeof err->message - 1 - used;
    length = length < room ? length : room;
    memcpy(err->message + used, text, length);
    err->message[used + length] = '\0';
}

static void print_real(char *text, int digits, double value) {
    (void)snprintf(text, NUMBER_ROOM, "%.*g", digits, value);
    char *mark = text + strspn(text, "-0123456789");
    if (!isfinite(value) || *mark == '\0' || *mark == 'e')
        return;
    const char *fraction = mark + strcspn(mark, "0123456789");
    *mark = '.';
    memmove(mark + 1, fraction, strlen(fraction) + 1);
}

/* `conversion` points just past a %. Returns where the format goes on. */
static const char *append_conversion(mopt_error *err, const char *conversion, va_list *arguments) {
    const char *letter = conversion + strspn(conversion, ".0123456789lz");
    char number[NUMBER_ROOM] = "%";
    const char *text = number;
    if (*letter == 's') {
        text = va_arg(*arguments, const char *);
    } else if (*letter == 'g') {
        const long digits = *conversion == '.' ? strtol(conversion + 1, NULL, 10) : USUAL_DIGITS;
        print_real(number, (int)digits, va_arg(*arguments, double));
    } else if (*letter == 'u') {
        (void)snprintf(number, sizeof number, "%zu", va_arg(*arguments, size_t));
    } else if (*letter == 'd') {
        const long whole = *conversion == 'l' ? va_arg(*arguments, long) : va_arg(*arguments, int);
        (void)snprintf(number, sizeof number, "%ld", whole);
    }
    append_text(err, text, strlen(text));
    return letter + 1;
}

void mo_describe(mopt_error *err, mopt_status status, const char *format, ...) {
    if (!err)
        return;
    mo_host_mode host;
    mo_enter_default_mode(&host);
    err->status = status;
    err->message[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    while (*format) {
        const size_t plain = strcspn(format, "%");
        append_text(err, format, plain);
        format += plain;
        if (*format)
            format = append_conversion(err, format + 1, &arguments);
    }
    va_end(arguments);
    mo_restore_host_mode(&host);
}
