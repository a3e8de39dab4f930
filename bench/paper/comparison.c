#include "bench/paper/comparison.h"

#include <string.h>

#include "base/memory.h"
#include "bench/paper/tables.h"

enum { COLUMN = 16 };

static const Experiment *experiment_of(const Comparison *all, int city, int policy,
                                       Variant variant) {
    return comparison_at(all, city, WITHOUT_POLICY & ONLY(variant) ? all->policies : policy);
}

static void write_beside_paper(FILE *out, const Comparison *all) {
    write_cost_header(out);
    for (int city = 0; city < all->cities; city++)
        for (int tenths = 0; tenths <= 10; tenths++)
            for (Variant variant = LC_100; variant < VARIANTS; variant++) {
                const Experiment *own = experiment_of(all, city, 0, variant);
                if ((all->variants & ONLY(variant)) && (all->tenths & ONLY(tenths)))
                    write_cost_row(out, own->ledger, (Cell){own->city, variant, tenths}, own->name);
            }
}

/* Over the seeds and those alphas. */
static double mean_of(const Experiment *own, Variant variant, unsigned tenths, Figure figure) {
    double sum = 0;
    for (int t = 0; t <= 10; t++)
        if (tenths & ONLY(t))
            sum += ledger_summary(own->ledger, (Cell){own->city, variant, t}, figure, NULL).mean;
    return sum / __builtin_popcount(tenths);
}

static int column_width(const Comparison *all, int policy) {
    return max_int(COLUMN, (int)strlen(all->labels[policy]));
}

static int city_width(const Comparison *all) {
    int width = (int)strlen("City");
    for (int city = 0; city < all->cities; city++)
        width = max_int(width, (int)strlen(comparison_at(all, city, 0)->name));
    return width;
}

static void write_rule(FILE *out, int width) {
    for (int i = 0; i < width + 2; i++)
        fputc('-', out);
    fputc('|', out);
}

static void write_header(FILE *out, const Comparison *all) {
    fprintf(out, "| %-*s | Alpha | Method      |", city_width(all), "City");
    for (int policy = 0; policy < all->policies; policy++)
        fprintf(out, " %-*s |", column_width(all, policy), all->labels[policy]);
    fputs("\n|", out);
    write_rule(out, city_width(all));
    fputs("------:|-------------|", out);
    for (int policy = 0; policy < all->policies; policy++)
        write_rule(out, column_width(all, policy));
    fputc('\n', out);
}

/* Returns whether any of the row's networks was infeasible. */
static bool write_row(FILE *out, const Comparison *all, int city, Variant variant, unsigned tenths,
                      const char *alpha) {
    const Experiment *first = experiment_of(all, city, 0, variant);
    bool any = false;
    fprintf(out, "| %-*s | %5s | %-11s |", city_width(all), first->name, alpha,
            VARIANT_NAMES[variant]);
    for (int policy = 0; policy < all->policies; policy++) {
        const Experiment *own = experiment_of(all, city, policy, variant);
        double cost = mean_of(own, variant, tenths, COST);
        bool infeasible = mean_of(own, variant, tenths, FEASIBLE) < 1 - 1e-9;
        char cell[64] = "";
        if (!policy)
            snprintf(cell, sizeof cell, "%.4f%s", cost, infeasible ? "*" : "");
        else if (own != first)
            snprintf(cell, sizeof cell, "%.4f%s (%+.1f%%)", cost, infeasible ? "*" : "",
                     100 * (cost / mean_of(first, variant, tenths, COST) - 1));
        fprintf(out, " %-*s |", column_width(all, policy), cell);
        any = any || infeasible;
    }
    fputc('\n', out);
    return any;
}

static bool write_rows(FILE *out, const Comparison *all, int city, unsigned tenths,
                       const char *alpha) {
    bool infeasible = false;
    for (Variant variant = LC_100; variant < VARIANTS; variant++)
        if (all->variants & ONLY(variant))
            infeasible |= write_row(out, all, city, variant, tenths, alpha);
    return infeasible;
}

static void write_side_by_side(FILE *out, const Comparison *all) {
    write_header(out, all);
    for (int city = 0; city < all->cities; city++)
        for (int tenths = 0; tenths <= 10; tenths++) {
            char alpha[16];
            snprintf(alpha, sizeof alpha, "%.1f", tenths / 10.0);
            if (all->tenths & ONLY(tenths))
                write_rows(out, all, city, ONLY(tenths), alpha);
        }
}

void write_comparison(FILE *out, const Comparison *all) {
    if (all->policies == 1)
        write_beside_paper(out, all);
    else
        write_side_by_side(out, all);
    fputs("\nMean costs over the seeds and alphas:\n\n", out);
    write_header(out, all);
    bool infeasible = false;
    for (int city = 0; city < all->cities; city++)
        infeasible |= write_rows(out, all, city, all->tenths, "all");
    if (infeasible)
        fputs("\nA * marks a mean that includes an infeasible network, with its penalty.\n", out);
}
