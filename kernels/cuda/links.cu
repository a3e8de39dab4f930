/* The built-in policy's jobs. Each block has its own memory and its own sum of the gradient, and
 * takes every gridDim.x-th job. So memory does not grow with the jobs, and sums have one order. */
#include "kernels/cuda/links_routes.cuh"
#include "kernels/cuda/partials.cuh"
#include "kernels/cuda/routing.cuh"

namespace links {

constexpr int MOST_BLOCKS = 128;
constexpr size_t MOST_SCRATCH = 1 << 30; /* bytes, unless a single block needs more */

/* Moves the route that is to be rebuilt to the end, and chooses the part of it to keep. */
DEVICE void choose_rebuilt(const LinkKernelJob &job, Drawing &drawing) {
    RouteView *given = job.routes + job.fixed, *last = given + job.given - 1;
    int index = draw_below(drawing.rng, job.given);
    RouteView old = given[index];
    __syncthreads();
    if (block_leader()) {
        given[index] = *last;
        *last = old;
    }
    bool reversed = draw_below(drawing.rng, 2);
    drawing.part = {old.stops + (reversed ? old.length - 1 : 0),
                    2 + draw_below(drawing.rng, old.length - 1), 0};
    drawing.part_step = reversed ? -1 : 1;
}

/* How many of the job's routes make up that state's network. */
DEVICE int routes_seen(const LinkKernelJob &job, int state) {
    int built = job.task == LINKS_BUILD ? state : 0;
    return job.fixed + job.given + built - (job.task == LINKS_REBUILD);
}

DEVICE void observe_network(const Pass &pass, int routes) {
    Workspace &own = pass.own;
    if (block_leader()) {
        own.arrays.graph = &pass.graph;
        *own.state = own.arrays;
        own.supply.routes = pass.job.routes;
        own.supply.fixed = pass.job.fixed;
        own.supply.count = routes;
    }
    __syncthreads();
    block_observe(own.state, &own.supply, &own.by_stop);
}

/* Returns the generator as it is afterwards. */
DEVICE Rng visit_state(const Pass &pass, int state, Rng rng) {
    const LinkKernelJob &job = pass.job;
    Drawing drawing = {state * job.draws, rng, {}, 1};
    int routes = routes_seen(job, state);
    if (job.task == LINKS_REBUILD)
        choose_rebuilt(job, drawing);
    observe_network(pass, routes);
    embed_stops(pass);
    make_routes(pass, drawing);
    if (learns(pass))
        embed_backward(pass);
    if (job.task == LINKS_BUILD && block_leader())
        job.routes[routes] = {job.stops + (int64_t)state * pass.graph.room, job.lengths[state], 0};
    return drawing.rng;
}

DEVICE void run_job(const Pass &pass) {
    Rng rng = pass.job.rng;
    for (int state = 0;; state++) {
        if (!learns(pass) && block_leader())
            pass.job.rngs[state] = rng;
        if (state == pass.job.states)
            return;
        rng = visit_state(pass, state, rng);
    }
}

static __global__ __launch_bounds__(BLOCK, 1) void link_jobs_kernel(LinkJobs op, size_t block_bytes,
                                                                    float *partials) {
    __shared__ Workspace own;
    if (block_leader())
        place_workspace(own, op, (uintptr_t)op.scratch + blockIdx.x * block_bytes);
    __syncthreads();
    Weights weights = {op.weights, partials + (int64_t)blockIdx.x * op.shape.weights};
    BLOCK_FOR (at, describers(op.most) * op.most.stops) {
        own.marks[at] = false;
    }
    clear(weights.gradient, op.gradient ? op.shape.weights : 0);
    for (int job = blockIdx.x; job < op.count; job += gridDim.x)
        run_job({op, op.jobs[job], *op.jobs[job].graph, own, weights});
}

static __global__ void link_append_kernel(LinkAppend op) {
    int64_t index = grid_thread();
    if (index >= op.count || *op.jobs[index].lengths < 2)
        return;
    const LinkKernelJob &job = op.jobs[index];
    append_route(
        op.networks, index, *job.lengths, [&](int i) { return (int32_t)job.stops[i]; },
        [&](int i) {
            int link = link_between(job.graph, job.stops[i - 1], job.stops[i]);
            return (uint32_t)(__dmul_rn(job.graph->link_ticks[link], op.units_per_tick[index]) +
                              0.5);
        });
}

struct Grid {
    int blocks;
    size_t block_bytes, gradient_bytes; /* each block's */
};

static Grid grid_for(const LinkJobs *op) {
    Workspace measured;
    size_t bytes = place_workspace(measured, *op, 0);
    size_t gradient_bytes = op->gradient ? op->shape.weights * sizeof(float) : 0;
    size_t fitting = MOST_SCRATCH / (bytes + gradient_bytes);
    return {groups_of(1, groups_of(1, op->count, MOST_BLOCKS), fitting ? fitting : 1), bytes,
            gradient_bytes};
}

static size_t scratch_bytes(const LinkJobs *op) {
    Grid grid = grid_for(op);
    return grid.blocks * (grid.block_bytes + grid.gradient_bytes);
}

static void run(Queue *queue, const LinkJobs *op) {
    if (failed(queue))
        return;
    Grid grid = grid_for(op);
    float *partials = (float *)((char *)op->scratch + grid.blocks * grid.block_bytes);
    launch(queue, link_jobs_kernel, grid.blocks, BLOCK, *op, grid.block_bytes, partials);
    if (op->gradient)
        add_partials(queue, partials, grid.blocks, {{{op->gradient, op->shape.weights}}});
}

static void append(Queue *queue, const LinkAppend *op) {
    launch_each(queue, link_append_kernel, op->count, *op);
}

} // namespace links

extern "C" const LinkKernels cuda_links = {links::scratch_bytes, links::run, links::append};
