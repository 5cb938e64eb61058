#!/bin/sh
# usage: locales.sh STATIC_LIBRARY
# Messages keep their decimal point where the locale has a comma, or a mark of two bytes.
set -eu
. tests/expect.sh
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
${CC:-cc} -std=c11 -Iinclude tests/abi/consumer.c "$1" -lm -o "$work/consumer"

# speak LOCALE HALF: the consumer checks a message, and shows that the locale was in force.
speak() {
    localedef -i "$1" -f UTF-8 "$work/$1.UTF-8"
    run 0 env LOCPATH="$work" LC_ALL="$1.UTF-8" "$work/consumer"
    expect "consumer: ok, where a half is $2"
}

speak de_DE 0,5
speak ps_AF "$(printf '0\331\2535')"
echo "locales: messages have a decimal point in German and Pashto"
