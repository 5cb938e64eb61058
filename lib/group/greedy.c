/* The paper's procedure. Each part looks at the next shorter and the next longer interval in use,
 * and the part whose own cost would fall most moves, until none would gain.
 *
 * A move changes the prospects of a few neighbouring groups only, so each group's best move is
 * kept in a tournament tree. Under AGE the moves can go round in a circle, which a running
 * fingerprint of the plan detects. */
#include "group/plan.h"

#define NOBODY SIZE_MAX

enum { SHORTER, LONGER };

/* Ends a circle too long to be detected; a plant that settles needs a few. */
enum { MOST_MOVES_PER_PART = 1000 };

/* The members of one class in one group. They have the same prospects, so they are priced once. */
typedef struct {
    size_t part; /* the next to move */
    mo_rates here, there[2];
    size_t priced[2]; /* the groups that `there` is for */
} greedy_lot;

typedef struct {
    greedy_lot *lots;
    size_t lot_count, capacity;
    size_t size; /* in parts */
    /* By side: the next group in use, and the best move there. */
    size_t neighbours[2], movers[2];
    double gains[2];
    int side; /* the better one */
    double gain;
} greedy_slot;

typedef struct {
    const mo_plant *plant;
    const double *intervals; /* by slot */
    greedy_slot *slots;
    size_t *tree; /* node i holds the better slot of nodes 2i and 2i + 1; the leaves are slots */
    size_t count;
    size_t *next_like; /* by part: the next of its class in its group, or NOBODY */
} greedy;

static void find_best_move(greedy *s, size_t g, int side) {
    greedy_slot *group = &s->slots[g];
    const size_t to = group->neighbours[side];
    double best = 0;
    if (to != NOBODY && group->size > 0) {
        const double share_here = 1 / (double)group->size;
        const double share_there = 1 / (double)(s->slots[to].size + 1);
        for (size_t k = 0; k < group->lot_count; k++) {
            greedy_lot *who = &group->lots[k];
            if (who->priced[side] != to) {
                who->there[side] =
                    mo_capped_rates(s->plant, mo_class_of(s->plant, who->part), s->intervals[to]);
                who->priced[side] = to;
            }
            const double now = who->here.own + who->here.shared * share_here;
            const double gain =
                now - (who->there[side].own + who->there[side].shared * share_there);
            if (gain > best && gain > MO_ROUNDING_GAIN * now) {
                best = gain;
                group->movers[side] = k;
            }
        }
    }
    group->gains[side] = best;
    group->side = group->gains[LONGER] > group->gains[SHORTER] ? LONGER : SHORTER;
    group->gain = group->gains[group->side];
}

static void replay_match(greedy *s, size_t node) {
    const size_t left = s->tree[2 * node];
    const size_t right = s->tree[2 * node + 1];
    s->tree[node] = s->slots[right].gain > s->slots[left].gain ? right : left;
}

static void refresh_slot(greedy *s, size_t g, int side) {
    if (g == NOBODY)
        return;
    find_best_move(s, g, side);
    for (size_t node = (s->count + g) / 2; node > 0; node /= 2)
        replay_match(s, node);
}

static mopt_status join_slot(const greedy *s, greedy_lot who, size_t g) {
    greedy_slot *group = &s->slots[g];
    const size_t *class_of = s->plant->class_of;
    size_t k = 0;
    while (k < group->lot_count && class_of[group->lots[k].part] != class_of[who.part])
        k++;
    if (k == group->capacity) { /* most groups stay tiny */
        group->capacity = 2 * group->capacity + 1;
        MO_ASSIGN(group->lots, mo_take_copy(s->plant->scratch, group->capacity, sizeof who,
                                            group->lots, group->lot_count));
    }
    s->next_like[who.part] = k < group->lot_count ? group->lots[k].part : NOBODY;
    group->lot_count += k == group->lot_count;
    group->lots[k] = who;
    group->size++;
    return MOPT_OK;
}

static mopt_status make_move(greedy *s, size_t from) {
    greedy_slot *group = &s->slots[from];
    const int side = group->side;
    const size_t to = group->neighbours[side];
    const size_t behind = group->neighbours[!side];
    greedy_lot *lot = &group->lots[group->movers[side]];
    greedy_lot who = *lot;
    lot->part = s->next_like[who.part];
    if (lot->part == NOBODY)
        *lot = group->lots[--group->lot_count];
    group->size--;
    who.here = who.there[side];
    TRY(join_slot(s, who, to));
    if (group->size == 0) {
        s->slots[to].neighbours[!side] = behind;
        if (behind != NOBODY)
            s->slots[behind].neighbours[side] = to;
    }
    refresh_slot(s, behind, side);
    refresh_slot(s, s->slots[to].neighbours[side], !side);
    for (int way = SHORTER; way <= LONGER; way++) {
        refresh_slot(s, from, way);
        refresh_slot(s, to, way);
    }
    return MOPT_OK;
}

static mopt_status open_greedy(greedy *s, const mo_plant *plant, const mo_groups *groups) {
    *s = (greedy){plant, groups->intervals, .count = groups->count};
    mo_arena_rewind(plant->scratch.arena);
    MO_TAKE(plant->scratch, s->slots, s->count);
    MO_TAKE(plant->scratch, s->tree, 2 * s->count);
    MO_TAKE(plant->scratch, s->next_like, plant->count);
    for (size_t g = 0; g < s->count; g++) {
        s->slots[g] = (greedy_slot){
            .neighbours = {g > 0 ? g - 1 : NOBODY, g + 1 < s->count ? g + 1 : NOBODY}};
        s->tree[s->count + g] = g;
    }
    for (size_t i = 0; i < plant->count; i++) {
        const size_t g = groups->group_of[i];
        const mo_rates here = mo_class_rates(plant, mo_class_of(plant, i), s->intervals[g]);
        TRY(join_slot(s, (greedy_lot){i, here, .priced = {NOBODY, NOBODY}}, g));
        TRY(mo_poll(plant->work));
    }
    for (size_t g = 0; g < 2 * s->count; g++)
        find_best_move(s, g / 2, (int)(g % 2));
    for (size_t node = s->count; node-- > 1;)
        replay_match(s, node);
    return MOPT_OK;
}

/* Mixes the bits by multiplying and shifting; any large odd factors would serve. */
static uint64_t fingerprint_of(size_t kind, size_t group) {
    uint64_t bits = ((uint64_t)kind << 32 | group) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 31) * 0xd6e8feb86659fd93U;
    return bits ^ bits >> 29;
}

/* `furthest` gets the longest interval that each part had on the way. */
static mopt_status move_greedily(const mo_plant *plant, mo_groups *groups, double *intervals,
                                 double *furthest) {
    mo_plan_separately(plant, intervals);
    mo_groups_sort(groups, plant, intervals);
    for (size_t i = 0; i < plant->count; i++)
        furthest[i] = intervals[i];
    greedy s;
    TRY(open_greedy(&s, plant, groups));
    uint64_t fingerprint = 0;
    uint64_t remembered = 0; /* after the last power of two of moves, as in Brent's cycle test */
    for (size_t moves = 1; moves <= MOST_MOVES_PER_PART * plant->count; moves++) {
        const size_t from = s.tree[1];
        const greedy_slot *group = &s.slots[from];
        if (group->gain == 0)
            break;
        const size_t i = group->lots[group->movers[group->side]].part;
        const size_t to = group->neighbours[group->side];
        intervals[i] = s.intervals[to];
        if (intervals[i] < INFINITY && !(intervals[i] <= furthest[i] && furthest[i] < INFINITY))
            furthest[i] = intervals[i];
        fingerprint +=
            fingerprint_of(plant->class_of[i], to) - fingerprint_of(plant->class_of[i], from);
        TRY(make_move(&s, from));
        if (fingerprint == remembered)
            break;
        if ((moves & (moves - 1)) == 0)
            remembered = fingerprint;
        TRY(mo_poll(plant->work));
    }
    return MOPT_OK;
}

mopt_status mo_plan_greedily(mo_plant *plant, mo_groups *groups, double *intervals) {
    double *furthest;
    MO_TAKE(plant->work, furthest, plant->count);
    for (bool grew = true; grew;) {
        TRY(move_greedily(plant, groups, intervals, furthest));
        TRY(mo_plant_cover(plant, furthest, &grew));
    }
    return MOPT_OK;
}
