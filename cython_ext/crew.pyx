"""Shares the items of a job among threads."""

cimport cython

from .problem cimport now_s

from threading import Thread

# Between two iterations a thread stays awake this long, since waking takes about as much.
cdef double STAY_AWAKE_S = 1e-4


cdef class Worker:
    cdef Worker twin(self, Search search):
        raise NotImplementedError

    cdef int do(self, int item) except -1 nogil:
        raise NotImplementedError


@cython.final
cdef class Crew:
    def __init__(self):
        self.searches = []

    cdef int share_out(self, Worker worker, int count, bint pays) except -1 nogil:
        cdef int item, own = 0
        if not (pays and self.threading.count > 1):
            for item in range(count):
                worker.do(item)
            return 0
        if self.leader is not worker:
            brief(self, worker)
        self.next_item = 0
        for _ in range(count):
            sem_post(&self.waiting)
        while not sem_trywait(&self.waiting):
            own += 1
            worker.do(claim(self))
        for _ in range(count - own):
            wait_for(&self.finished)
        return 0

    cdef int dismiss(self) except -1:
        cdef Helper helper
        if self.helpers is None:
            return 0
        helpers, self.helpers, self.leader = self.helpers, None, None
        for _ in helpers:
            sem_post(&self.waiting)
        for helper in helpers:
            if helper.thread.is_alive():
                helper.thread.join()
        sem_destroy(&self.waiting)
        sem_destroy(&self.finished)
        for helper in helpers:
            if helper.error is not None:
                raise helper.error
        return 0


@cython.final
cdef class Helper:
    cdef Search search
    cdef Worker worker
    cdef object thread, error

    def serve(self, Crew crew):
        try:
            with nogil:
                wait_for(&crew.waiting)
                while crew.leader is not None:
                    self.worker.do(claim(crew))
                    sem_post(&crew.finished)
                    wait_for(&crew.waiting)
        except Exception as error:
            self.error = error
            sem_post(&crew.finished)


cdef int brief(Crew crew, Worker worker) except -1 with gil:
    cdef Helper helper
    if crew.helpers is None:
        hire(crew, worker.search)
    for helper in crew.helpers:
        helper.worker = worker.twin(helper.search)
    crew.leader = worker
    return 0


cdef int hire(Crew crew, Search like) except -1:
    """Start as many helpers as the system allows; the leader can do without any."""
    cdef Helper helper
    sem_init(&crew.waiting, 0, 0)
    sem_init(&crew.finished, 0, 0)
    crew.helpers = []
    for rank in range(crew.threading.count - 1):
        if rank == len(crew.searches):
            crew.searches.append(Search(like.problem, like.aim.landmarks))
        helper = Helper()
        helper.search = crew.searches[rank]
        helper.search.take_up()
        helper.thread = Thread(target=helper.serve, args=(crew,), name="planner", daemon=True)
        crew.helpers.append(helper)  # first, so that it is dismissed even after a Ctrl-C here
        try:
            helper.thread.start()
        except RuntimeError:
            break
    return 0


cdef int claim(Crew crew) noexcept nogil:
    cdef int item
    with crew.lock:
        item = crew.next_item
        crew.next_item += 1
    return item


cdef void wait_for(sem_t* semaphore) noexcept nogil:
    cdef double bedtime_s = now_s() + STAY_AWAKE_S
    while sem_trywait(semaphore):
        if now_s() > bedtime_s and not sem_wait(semaphore):
            return
