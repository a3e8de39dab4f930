# Given the ledger twice, prints for each part the mean rise in cost without it, in percent, with
# its standard error. Each run is compared with the whole search on the same case and seed.
FNR == 1 { next }
{ run = $2 FS $3 FS $4 FS $5 }
NR == FNR { if ($1 == "nothing") { cost[run] = $6; seconds[run] = $7 }; next }
$1 == "nothing" || !(run in cost) { next }
{
    if (!($1 in own_seconds)) parts[++count] = $1
    own_seconds[$1] += $7
    whole_seconds[$1] += seconds[run]
    cell = $1 FS ($3 == 1 ? 1 : $3 == 0 ? 2 : 3)
    rise = 100 * ($6 / cost[run] - 1)
    n[cell]++
    sum[cell] += rise
    squares[cell] += rise * rise
}
END {
    print "| Left out | Benchmarks, alpha 1 | Benchmarks, alpha 0 | Large cities, alpha 0.5 | CPU time |"
    print "|---|--:|--:|--:|--:|"
    for (p = 1; p <= count; p++) {
        printf "| %s |", parts[p]
        for (group = 1; group <= 3; group++) {
            cell = parts[p] FS group
            if (n[cell] > 1) {
                mean = sum[cell] / n[cell]
                variance = squares[cell] / n[cell] - mean * mean
                printf " %+.2f ± %.2f", mean, sqrt((variance > 0 ? variance : 0) / (n[cell] - 1))
            }
            printf " |"
        }
        printf " %.2f |\n", own_seconds[parts[p]] / whole_seconds[parts[p]]
    }
}
