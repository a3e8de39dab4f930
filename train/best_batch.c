#include "train/best_batch.h"

#include "base/parallel.h"
#include "kernels/device.h"
#include "train/curriculum.h"
#include "train/demonstrations.h"
#include "train/imitation.h"

/* One instance of the batch. It has a worker of the CPU's to itself, whose arena holds its jobs. */
typedef struct {
    Instance *instance; /* NULL if it is left out */
    Worker *host;
    Environment environment;
    Rng rng;
    Lesson lesson;
    Tally tally;

    Drawing drawing;
    int rollout_count;
    NetworkRollout *rollouts;
    LinkJobList imitating, drawn, reinforcing;
} Member;

typedef struct {
    const Learner *learner;
    Worker *worker;
    Shard *shard;
    Member *members;
    Policy *on_host; /* a copy of the policy, if a member needs one */
    Error failure;
} Members;

/* A service is built a line at a time by evo/redesign/line_graph.h, which a launch cannot do. */
static bool measures_on_host(const Member *member) {
    return member->drawing == DRAW_TO_MEASURE && member->instance->for_service;
}

static void plan_offers(Member *member) {
    const Lesson *lesson = &member->lesson;
    member->drawn = (LinkJobList){1, TAKE(&member->host->host, LinkJob, 1)};
    *member->drawn.list =
        plan_rebuilding(&lesson->learning, rebuilding_for(lesson), lesson->teachers);
}

static void plan_networks(Member *member, int count) {
    Arena *host = &member->host->host;
    member->rollouts = TAKE_ZEROS(host, NetworkRollout, count);
    member->rollout_count = count;
    if (measures_on_host(member))
        return;
    member->drawn = (LinkJobList){count, TAKE(host, LinkJob, count)};
    for (int k = 0; k < count; k++)
        member->drawn.list[k] =
            plan_rollout(&member->environment, &member->rng, &member->rollouts[k]);
}

static void plan_drawing(Member *member) {
    if (member->drawing == DRAW_OFFERS)
        plan_offers(member);
    else if (member->drawing == DRAW_NETWORKS)
        plan_networks(member, member->lesson.recipe->rollouts);
    else if (member->drawing == DRAW_TO_MEASURE)
        plan_networks(member, 1);
}

static bool plan_member(const Members *batch, Member *member, int index, Error *error) {
    const Learner *learner = batch->learner;
    const Shard *shard = batch->shard;
    const Demonstration *shown = &learner->demonstrations->all[index];
    member->tally.skipped = !shown->solved;
    if (!shown->network.count)
        return true;
    if (!(member->host = worker_open(choose_cpu(NULL, error), error)) ||
        !(member->instance = borrow_instance(learner->demonstrations, index, error)))
        return false;
    member->environment = environment_new(member->instance, member->host);
    member->rng = rng_fork(shard->minibatch.rng, (uint64_t)index);
    member->lesson = (Lesson){
        &learner->recipe,
        &shard->minibatch,
        {&member->environment, &learner->policy, shard->gradient, shard->share, &member->rng},
        &shown->network,
        &member->tally};
    int states = states_to_imitate(&member->lesson);
    if (states)
        member->imitating = plan_imitation(&member->lesson.learning, &shown->network, states);
    member->drawing = choose_drawing(&member->lesson);
    plan_drawing(member);
    return true;
}

static void plan(void *context, int place) {
    Members *batch = context;
    Error error;
    if (!plan_member(batch, &batch->members[place], batch->shard->minibatch.cities[place], &error))
        error_share(&batch->failure, &error);
}

static bool judge_member(const Members *batch, Member *member, Error *error) {
    const Lesson *lesson = &member->lesson;
    if (member->imitating.count)
        note_imitation(lesson, imitation_loss(member->imitating));
    if (measures_on_host(member))
        return build_service(&member->environment, batch->on_host, &member->rng, member->rollouts,
                             error);
    for (int k = 0; k < member->rollout_count; k++)
        judge_rollout(&member->environment, &member->rollouts[k]);
    if (member->drawing == DRAW_TO_MEASURE) {
        note_cost(lesson, member->rollouts->cost, member->rollouts->feasible);
    } else if (member->drawing == DRAW_NETWORKS) {
        member->reinforcing =
            weigh_networks(&lesson->learning, member->rollout_count, member->rollouts);
        WholeNetworksResult result = sum_up_networks(member->rollout_count, member->rollouts);
        note_networks(lesson, &result);
    } else if (member->drawing == DRAW_OFFERS) {
        RebuildingResult result;
        member->reinforcing =
            weigh_offers(&lesson->learning, rebuilding_for(lesson), member->drawn.list, &result);
        note_offers(lesson, &result);
    }
    return worker_check(member->host, error);
}

static void judge(void *context, int place) {
    Members *batch = context;
    Error error;
    if (batch->members[place].instance && !judge_member(batch, &batch->members[place], &error))
        error_share(&batch->failure, &error);
}

static bool for_each_member(Members *batch, void (*body)(void *context, int place), Error *error) {
    parallel_for(batch->shard->minibatch.count, 0, body, batch);
    return error_check(&batch->failure, error);
}

/* Appends to `all`, or only counts if that has no memory. */
static void append(LinkJobList *all, LinkJobList more) {
    for (int j = 0; all->list && j < more.count; j++)
        all->list[all->count + j] = more.list[j];
    all->count += more.count;
}

/* Jobs that draw take the longest, so they come first. */
static void list_jobs(const Members *batch, bool reinforcing, LinkJobList *all) {
    const Member *end = batch->members + batch->shard->minibatch.count;
    for (const Member *member = batch->members; member < end; member++)
        append(all, reinforcing ? member->reinforcing : member->drawn);
    for (const Member *member = batch->members; !reinforcing && member < end; member++)
        append(all, member->imitating);
}

static LinkLaunch launch_jobs(const Members *batch, bool reinforcing) {
    LinkJobList counted = {0};
    list_jobs(batch, reinforcing, &counted);
    LinkJobList all = {.list = TAKE(&batch->worker->host, LinkJob, counted.count)};
    list_jobs(batch, reinforcing, &all);
    bool learns = all.count && all.list[all.count - 1].task == LINKS_LEARN;
    return launch_link_jobs(batch->worker, &batch->learner->policy,
                            learns ? batch->shard->gradient : NULL, all);
}

/* Steps differ in size, so the device's arena is made large enough for any at the first. These
 * figures are generous for generated cities; past them, the arena would simply grow. */
static void reserve_memory(const Members *batch) {
    enum { LINKS_A_STOP = 8, EDGES_A_STOP = 13, CALLS_A_STOP = 64, OPTIONS = 16 };
    enum { BYTES_A_PAIR = 12, BYTES_A_STOP = 2048, MOST_INPUT_BYTES = 256 << 20 };
    const Recipe *recipe = &batch->learner->recipe;
    int stops = most_instance_stops(recipe);
    LinkSizes most = {stops,     LINKS_A_STOP * stops, EDGES_A_STOP * stops, stops,
                      4 * stops, CALLS_A_STOP * stops, 4 * recipe->rollouts, OPTIONS};
    size_t each = (size_t)stops * (BYTES_A_PAIR * stops + BYTES_A_STOP * (1 + recipe->rollouts));
    size_t inputs = (size_t)fmin((double)each * recipe->batch_size, MOST_INPUT_BYTES);
    Arena *device = &batch->worker->device;
    ArenaMark mark = arena_mark(device);
    arena_take(device, link_scratch_bytes(batch->worker, &batch->learner->policy, most) + inputs);
    arena_rewind(device, mark);
}

static LinkGraph *own_graph(const Member *member) {
    return (LinkGraph *)instance_graph(member->instance);
}

static void copy_policy_later(Members *batch) {
    const Policy *policy = &batch->learner->policy;
    batch->on_host = TAKE(&batch->worker->host, Policy, 1);
    *batch->on_host = *policy;
    batch->on_host->parameters.values =
        DOWNLOAD_LATER(batch->worker, policy->parameters.values, policy->parameters.size);
}

static bool imitate_and_draw(Members *batch, Error *error) {
    Worker *worker = batch->worker;
    bool copies = false;
    reserve_memory(batch);
    replay_begin(worker);
    for (int i = 0; i < batch->shard->minibatch.count; i++)
        if (batch->members[i].instance) {
            link_graph_upload(own_graph(&batch->members[i]), worker);
            copies |= measures_on_host(&batch->members[i]);
        }
    replay_end(worker);
    ArenaMark mark = arena_mark(&worker->device);
    LinkLaunch launch = launch_jobs(batch, false);
    if (copies)
        copy_policy_later(batch);
    bool ok = finish_link_jobs(worker, &launch, error);
    arena_rewind(&worker->device, mark);
    return ok;
}

/* Each against its teacher's. A step has few of these and no wait to spare, so only validation
 * scores them on the device. */
static bool cost_services(const Members *batch, Error *error) {
    const Member *end = batch->members + batch->shard->minibatch.count;
    ServiceCost *all = TAKE(&batch->worker->host, ServiceCost, 2 * batch->shard->minibatch.count);
    int count = 0;
    for (const Member *member = batch->members; member < end; member++)
        if (measures_on_host(member)) {
            all[count++] = (ServiceCost){member->instance, .network = &member->rollouts->network};
            all[count++] = (ServiceCost){member->instance, .network = member->lesson.teachers};
        }
    Worker *worker = batch->shard->gradient ? NULL : batch->worker;
    if (count && !find_service_costs(worker, count, all, error))
        return false;
    for (const Member *member = batch->members; member < end; member++)
        if (measures_on_host(member)) {
            note_share(&member->lesson, all[0].cost / all[1].cost, all[0].feasible);
            all += 2;
        }
    return true;
}

static bool run_batch(void *context, Error *error) {
    Members *batch = context;
    Worker *worker = batch->worker;
    if (!for_each_member(batch, plan, error))
        return false;
    range_begin(worker, "rollout");
    bool ok = imitate_and_draw(batch, error);
    range_end(worker);
    range_begin(worker, "evaluation");
    ok = ok && for_each_member(batch, judge, error) && cost_services(batch, error);
    range_end(worker);
    range_begin(worker, "backward");
    if (ok)
        launch_jobs(batch, true);
    range_end(worker);
    return ok && worker_check(worker, error);
}

static void add_tally(Tally *sum, const Tally *own) {
    sum->cost += own->cost;
    sum->feasible += own->feasible;
    sum->policy_loss += own->policy_loss;
    sum->measured += own->measured;
    sum->skipped += own->skipped;
    for (int s = 0; s < BEST_SCALARS; s++) {
        sum->scalars[s] += own->scalars[s];
        sum->scalar_counts[s] += own->scalar_counts[s];
    }
}

static void close_member(const Members *batch, Member *member, int index) {
    for (int k = 0; k < member->rollout_count; k++)
        network_free(&member->rollouts[k].network);
    worker_close(member->host);
    if (!member->instance)
        return;
    own_graph(member)->on_device = NULL;
    return_instance(batch->learner->demonstrations, index, member->instance);
}

bool best_recipe_batch(const Learner *learner, Worker *worker, Shard *shard, Error *error) {
    WorkerMark mark = worker_mark(worker);
    int count = shard->minibatch.count;
    Members batch = {learner, worker, shard, .members = TAKE_ZEROS(&worker->host, Member, count)};
    bool ok = memory_guard(run_batch, &batch, error);
    for (int i = 0; i < count; i++) {
        add_tally(&shard->tally, &batch.members[i].tally);
        close_member(&batch, &batch.members[i], shard->minibatch.cities[i]);
    }
    worker_rewind(worker, mark);
    return ok;
}
