"""Finds legs, by a best-first search over darts."""

cimport cython
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX

from .backward cimport floor_from
from .estimates cimport Landmarks, balance, blended, estimate, take_next
from .frontier cimport (
    NOT_QUEUED,
    SEEDED,
    Label,
    add_label,
    clear,
    enqueue,
    improve,
    is_labelled,
    is_settled,
    open_label,
    prefetch,
)
from .model cimport Link, Links, head_m, is_ahead, move_between, stretch_price, tail_m
from .problem cimport AT_START, Seed, State, coincide, is_closed, seed_of
from .walks cimport Step, any_passes, is_covered, node_reached, push

import numpy as np

# Darts after which a search is joined by one from its goals. One that wants all counts them from
# the last that it found.
cdef int PATIENCE = 200
cdef int PATIENCE_FOR_ALL = 50
# Darts that one of the two settles in a row, which keeps it in the processor's cache.
cdef int TURN = 8
cdef object GOAL = np.dtype("f8,i4,i4")


@cython.final
cdef class Search:
    def __init__(self, Problem problem, Landmarks landmarks, Search sibling=None):
        """It shares its labels with a sibling, so the two must never search at once."""
        cdef int darts = 2 * problem.model.site.arc_count
        self.problem, self.model = problem, problem.model
        self.aim, self.covers = Aim(self.model, landmarks), Covers(self.model)
        if sibling is None:
            self.frontier, behind = Frontier(darts), Frontier(darts)
        else:
            self.frontier, behind = sibling.frontier, sibling.backward.frontier
        self.turn = np.empty(TURN, np.intc)
        self.step_at_node = np.zeros(self.model.site.node_count, np.intc)
        self.goals, self.reached_s = np.zeros(0, GOAL), np.zeros(darts)
        self.backward = Backward(problem, self.aim, behind, self.frontier, self.reached_s)

    cdef int take_up(self) except -1:
        self.last_work, self.aim.is_measured = INT64_MAX, self.aim.landmarks.unit > 0
        if self.goals.shape[0] != self.problem.states.shape[0]:
            self.goals = np.zeros(self.problem.states.shape[0], GOAL)
        return 0

    cdef void explore(self, Origin origin, int first, int end, bint wants_all) noexcept nogil:
        cdef int state, seed
        clear(self.frontier)
        self.origin, self.wants_all, self.stage, self.least_left = origin, wants_all, ALONE, 0.0
        if first == end:
            return
        for state in range(first, end):
            post_goal(self, state)
        if wants_all:
            self.aim.unit = self.aim.rate = 0.0
            limit_to_farthest(self)
        else:
            self.aim.take(self.problem, self.blend, first, end)
            for state in range(first, end):
                self.aim.add_goal(self.problem.states[state])
        self.patience = PATIENCE_FOR_ALL if wants_all else PATIENCE
        self.pairs_at = self.work + self.patience
        for seed in range(origin.seed_count):
            set_off(self, seed_of(self.problem, origin, seed))
        run(self, self.frontier, first, end)
        for state in range(first, end):
            if self.problem.states[state].dart != AT_START:
                self.frontier.labels[self.problem.states[state].dart].first_goal = 0

    cdef int best_goal(self, int stop) noexcept nogil:
        cdef int state, best = NONE
        cdef double weight = INFINITY
        for state in range(
            self.problem.stops[stop].first_state, self.problem.stops[stop].end_state
        ):
            if self.goals[state].weight < weight:
                best, weight = state, self.goals[state].weight
        return best

    cdef double horizon(self, int stop) noexcept nogil:
        cdef int best = self.best_goal(stop)
        if best == NONE:
            return INFINITY
        return self.goals[best].weight + self.problem.stops[stop].facing_worth

    cdef int trace(self, int state, Walk walk) except -1 nogil:
        cdef State goal = self.problem.states[state]
        cdef int dart = goal.dart, parent = self.goals[state].parent, first = walk.count, seed = 0
        if dart == AT_START:
            push(walk, Step(AT_START, state, 0.0, 0.0))
            return 1
        push(walk, Step(dart, state, tail_m(self.model, dart), goal.offset_m))
        while parent != SEEDED:
            dart, parent = parent, self.frontier.labels[parent].parent
            push(walk, Step(dart, NONE, tail_m(self.model, dart), head_m(self.model, dart)))
        while seed_of(self.problem, self.origin, seed).dart != dart:
            seed += 1
        walk.steps[walk.count - 1].from_m = seed_of(self.problem, self.origin, seed).offset_m
        walk.reverse_from(first)
        if any_passes(self.model, walk, first, walk.count - 1, &self.problem.stops[goal.stop]):
            walk.count = first
            return 0
        self.cut_loops(walk, first)
        return 1

    cdef int add_leg(self, Origin origin, int first, int end, Walk walk) except -1 nogil:
        cdef int state, best = NONE
        cdef double least = INFINITY
        self.explore(origin, first, end, False)
        for state in range(first, end):
            if self.goals[state].weight < least:
                best, least = state, self.goals[state].weight
        return best != NONE and least <= max(self.limit, 0.0) and self.trace(best, walk)

    cdef void cut_loops(self, Walk walk, int first) noexcept nogil:
        # `step_at_node` needs no clearing: an entry counts only if the step that it names agrees.
        cdef int i, node, earlier, kept = first + 1
        cdef Step step
        for i in range(first + 1, walk.count):
            step, node = walk.steps[i], node_reached(self.model, walk.steps[kept - 1])
            if node != NONE:
                earlier = self.step_at_node[node]
                if (
                    first <= earlier < kept - 1
                    and node_reached(self.model, walk.steps[earlier]) == node
                    and may_follow(self.model, walk.steps[earlier].dart, step)
                ):
                    kept = earlier + 1
                self.step_at_node[node] = kept - 1
            walk.steps[kept] = step
            kept += 1
        walk.count = kept


cdef inline bint may_follow(Model model, int came, Step step) noexcept nogil:
    return (
        step.dart != came ^ 1
        and step.from_m == tail_m(model, step.dart)
        and model.move_cost[move_between(model, came, step.dart)] < INFINITY
    )


cdef inline double entered_s(Search search, int came, int dart) noexcept nogil:
    if came == SEEDED:
        return search.sets_off_s
    return search.reached_s[came] + search.model.move_time_s[move_between(search.model, came, dart)]


cdef bint is_shut(Search search, int came, int dart, double from_m, double to_m) noexcept nogil:
    return search.problem.timetable.is_shut(
        search.origin.dart if came == SEEDED else came, dart, from_m, to_m,
        entered_s(search, came, dart), False,
    )


cdef void post_goal(Search search, int state) noexcept nogil:
    """Hang a state on its dart's label, where the search will come upon it."""
    cdef State goal = search.problem.states[state]
    cdef bint is_there = search.origin.dart == AT_START and coincide(
        &search.problem.stops[goal.stop], &search.problem.stops[0]
    )
    search.goals[state] = Goal(INFINITY, INT_MAX, 0)
    if goal.dart != AT_START and not is_there:
        search.goals[state].next_goal = search.frontier.labels[goal.dart].first_goal
        search.frontier.labels[goal.dart].first_goal = state
    elif goal.dart == AT_START and is_there:
        search.goals[state] = Goal(0.0, SEEDED, 0)
        if not search.wants_all:
            search.limit = -INFINITY


cdef void meet_goals(
    Search search, int dart, int parent, double from_m, double weight
) noexcept nogil:
    cdef int state = search.frontier.labels[dart].first_goal
    cdef double to_m, total
    cdef Goal* goal
    while state:
        goal, to_m = &search.goals[state], search.problem.states[state].offset_m
        if is_ahead(dart, from_m, to_m) and goal.parent != SEEDED:
            total = weight + weigh(search, dart, from_m, to_m)
            if search.is_timed and is_shut(search, parent, dart, from_m, to_m):
                pass
            elif total < goal.weight or (total == goal.weight and parent < goal.parent):
                goal.weight, goal.parent = total, parent
                if search.wants_all:
                    search.pairs_at = search.work + search.patience
                    limit_to_farthest(search)
                else:
                    search.limit = min(search.limit, total)
        state = goal.next_goal


cdef void limit_to_farthest(Search search) noexcept nogil:
    cdef int stop
    cdef double farthest = 0.0
    for stop in range(search.problem.stop_count - 1, 0, -1):
        if search.problem.stops[stop].first_state < search.problem.stops[stop].end_state:
            farthest = max(farthest, search.horizon(stop))
            if farthest >= search.limit:
                return
    search.limit = farthest


cdef inline float rest_from(Search search, int dart) noexcept nogil:
    if search.stage == ALONE:
        return 0.0 if search.wants_all else estimate(search.aim, dart)
    if search.stage == PAIRED:
        return balance(search.aim, dart)
    return floor_from(search.backward, dart)


cdef inline void offer(
    Search search, Frontier frontier, int dart, int parent, double weight
) noexcept nogil:
    if not is_labelled(frontier, dart):
        add_label(frontier, dart, parent, weight, rest_from(search, dart))
    elif weight <= frontier.labels[dart].weight:
        improve(frontier, dart, parent, weight)


cdef void set_off(Search search, Seed seed) noexcept nogil:
    cdef double weight = search.blend.cost * seed.cost, to_m = head_m(search.model, seed.dart)
    meet_goals(search, seed.dart, SEEDED, seed.offset_m, weight)
    if search.is_timed:
        if is_shut(search, SEEDED, seed.dart, seed.offset_m, to_m):
            return
        search.reached_s[seed.dart] = search.sets_off_s + stretch_price(
            search.model, seed.dart, seed.offset_m, to_m
        ).time_s
    weight += weigh(search, seed.dart, seed.offset_m, to_m)
    # Even past a barrier it is marked as a seed, so that no way comes back to it.
    open_label(search.frontier, seed.dart, rest_from(search, seed.dart))
    improve(search.frontier, seed.dart, SEEDED, weight)


cdef void run(Search search, Frontier frontier, int first, int end) noexcept nogil:
    # The swarm's searches are short, and what they pay for repeats no other can foresee.
    cdef bint may_pair = search.problem.has_closures or search.is_timed or not search.blend.repeats
    while goes_on(search, frontier):
        if search.stage == PAIRED:
            take_turn(search, frontier, search.backward.frontier)
        elif may_pair and search.work >= search.pairs_at:
            pair(search, first, end)
        else:
            expand(search, frontier, search.model.exits)


cdef inline bint goes_on(Search search, Frontier frontier) noexcept nogil:
    return (
        frontier.heap_size and frontier.heap[0].key <= search.limit
        and search.work < search.last_work
    )


cdef void pair(Search search, int first, int end) noexcept nogil:
    """Begin a search from those goals to which a useful way may yet be found."""
    cdef int state
    search.least_left = max(search.least_left, search.frontier.heap[0].key)
    search.aim.take(search.problem, search.blend, first, end)
    for state in range(first, end):
        if is_sought(search, state):
            search.aim.add_goal(search.problem.states[state])
    search.aim.take_origin(search.problem, search.origin)
    search.backward.blend, search.backward.banned_arc = search.blend, search.banned_arc
    search.backward.sets_off_s = search.sets_off_s if search.is_timed else -1.0
    clear(search.backward.frontier)
    for state in range(first, end):
        if is_sought(search, state):
            search.backward.add_goal(state)
    enter(search, PAIRED)


cdef bint is_sought(Search search, int state) noexcept nogil:
    cdef State goal = search.problem.states[state]
    return goal.dart != AT_START and not (
        search.wants_all
        and min(search.goals[state].weight, search.horizon(goal.stop)) < search.least_left
    )


cdef inline void take_turn(Search search, Frontier ahead, Frontier behind) noexcept nogil:
    """Some steps of the side with the shorter queue, until they meet or are sure not to."""
    cdef int count = 0
    cdef bint is_forward = ahead.heap_size < behind.heap_size, have_met = False
    while count < search.turn.shape[0] and behind.heap_size and goes_on(search, ahead):
        if is_forward:
            search.turn[count] = expand(search, ahead, search.model.exits)
            prefetch(&behind.labels[search.turn[count]])
        else:
            search.turn[count] = search.backward.step()
            search.work += 1
            prefetch(&ahead.labels[search.turn[count]])
        count += 1
    for count in range(count):
        have_met |= is_settled(behind, search.turn[count]) and is_settled(ahead, search.turn[count])
    if have_met or not behind.heap_size or ahead.heap[0].key + behind.heap[0].key > search.limit:
        enter(search, LED)
        # Another may follow, for the goals that are left or for what has been found shut.
        search.patience *= 2
        search.pairs_at = (
            search.work + search.patience if search.wants_all or search.is_timed else INT64_MAX
        )


cdef void enter(Search search, Stage stage) noexcept nogil:
    """Queue the same darts again, by the estimates of another stage."""
    cdef int slot, dart, count = search.frontier.heap_size
    cdef Label* label
    search.stage, search.frontier.heap_size = stage, 0
    for slot in range(count):
        dart = search.frontier.heap[slot].item
        label = &search.frontier.labels[dart]
        label.estimate, label.heap_slot = rest_from(search, dart), NOT_QUEUED
        if label.estimate < INFINITY:
            enqueue(search.frontier, dart, label.weight + label.estimate)


cdef inline int expand(Search search, Frontier frontier, Links exits) noexcept nogil:
    cdef int came = take_next(search.aim, frontier, exits)
    cdef int row, goes, parent = frontier.labels[came].parent
    cdef double weight, here = frontier.labels[came].weight
    cdef Link link
    if search.is_timed and parent != SEEDED:
        search.reached_s[came] = entered_s(search, parent, came) + search.model.dart_time_s[came]
    for row in range(exits.start[came], exits.start[came + 1]):
        link = exits.rows[row]
        goes = link.dart
        if is_closed(search.problem, goes >> 1) or goes >> 1 == search.banned_arc:
            continue
        if frontier.labels[goes].first_goal:
            weight = here + weigh_move(search, move_between(search.model, came, goes))
            meet_goals(search, goes, came, tail_m(search.model, goes), weight)
        if search.is_timed and is_shut(
            search, came, goes, tail_m(search.model, goes), head_m(search.model, goes)
        ):
            continue
        if search.blend.repeats and is_covered(search.covers, goes >> 1):
            link.cost += search.model.arc_repeat_rate[goes >> 1] * covered_m(
                search.covers, goes >> 1, 0.0, search.model.site.arc_length_m[goes >> 1]
            )
        weight = here + blended(search.model, search.blend, came, goes, link.cost)
        offer(search, frontier, goes, came, weight)
    search.work += 1
    return came


cdef inline double weigh_move(Search search, int move) noexcept nogil:
    return (
        search.blend.cost * search.model.move_cost[move]
        + search.blend.time * search.model.move_time_s[move]
    )
