# shellcheck shell=bash disable=SC2154
# The cities that benchmarks know by name. They set `program` and `scratch`.

# make_city NAME FOLDER
make_city() {
    local poa=$DATA/porto-alegre/poa command
    local on_stops=(import gtfs "${poa}_eptc.zip" "${poa}_trensurb.zip" --roads "${poa}_osm.pbf"
        --zones "${poa}_hexgrid.csv")
    case $1 in
    mst632) command=(generate --kind mst --stops 632 --routes 43 --min-stops 2 --max-stops 52) ;;
    mst[0-9]*) command=(generate --kind mst --stops "${1#mst}") ;;
    voronoi[0-9]*) command=(generate --kind voronoi --stops "${1#voronoi}") ;;
    anaheim) command=(import tntp "$DATA/tntp/Anaheim") ;;
    chicago) command=(import tntp "$DATA/tntp/ChicagoSketch") ;;
    cairns) command=(import gtfs "$DATA/gtfs/cairns.zip") ;;
    porto-alegre-stops) command=("${on_stops[@]}") ;;
    porto-alegre-2000) command=("${on_stops[@]}" --cluster 140) ;;
    porto-alegre) command=(import zones "${poa}_hexgrid.csv" --roads "${poa}_osm.pbf"
        --gtfs "${poa}_eptc.zip" --gtfs "${poa}_trensurb.zip" --drop-unserved) ;;
    *) echo "There is no city called '$1'." && exit 2 ;;
    esac
    "$program" "${command[@]}" --out "$2"
}

folder_of() {
    [[ -d $DATA/benchmarks/$1 ]] && { echo "$DATA/benchmarks/$1"; return; }
    [[ -e $scratch/$1 ]] || make_city "$1" "$scratch/$1" >&2 || exit
    echo "$scratch/$1"
}
