# shellcheck shell=bash disable=SC2154
# What the benchmark scripts share. They set `program`.

need_gnu_time() {
    [[ -x /usr/bin/time ]] || { echo "This needs GNU time: the package 'time'." >&2; exit 1; }
}

# figure KEY [FILE...]   The value of a top-level key in the program's JSON.
figure() {
    sed -nE "s/^  \"$1\": ([^,]*),?\$/\\1/p" "${@:2}"
}

# mst_city FOLDER STOPS ROUTES MIN MAX [FLAG...]   Generates the city, and prints its folder.
mst_city() {
    "$program" generate --kind mst --out "$1" --stops "$2" --routes "$3" --min-stops "$4" \
        --max-stops "$5" "${@:6}" >/dev/null || exit
    echo "$1"
}
