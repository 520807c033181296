% What a program with one thread may ask of threads, mutexes and queues. Whatever would wait for ever is an error.

thread_self(main).

is_thread(Thread) :- ( Thread == main -> true ; Thread == 1 ).

thread_property(Thread, Property) :-
    ( ( Thread = main ; is_thread(Thread) ) -> true ; existence_error(thread, Thread) ),
    All = [id(1), alias(main), status(running), detached(false), engine(false)],
    ( nonvar(Property) -> memberchk(Property, All) ; member(Property, All) ).

thread_create(_, _) :- '$not_supported'(predicate, thread_create/2).
thread_create(_, _, _) :- '$not_supported'(predicate, thread_create/3).

:- meta_predicate thread_initialization(0).
thread_initialization(Goal) :- initialization(Goal).

% A mutex, and how often it is locked.
:- dynamic '$mutex'/2.

mutex_create(Mutex) :-
    (   var(Mutex) -> gensym('$mutex_', Mutex)
    ;   must_be(atom, Mutex), '$mutex'(Mutex, _) -> permission_error(create, mutex, Mutex)
    ;   true
    ),
    assertz('$mutex'(Mutex, 0)).
mutex_create(Mutex, Options) :- ( option(alias(Alias), Options) -> Mutex = Alias ; true ), mutex_create(Mutex).

mutex_destroy(Mutex) :- mutex_count_(Mutex, _), retractall('$mutex'(Mutex, _)).

mutex_count_(Mutex, Count) :- must_be(atom, Mutex), ( '$mutex'(Mutex, Count) -> true ; existence_error(mutex, Mutex) ).

mutex_lock(Mutex) :-
    must_be(atom, Mutex), ( retract('$mutex'(Mutex, Count)) -> Next is Count + 1 ; Next = 1 ),
    assertz('$mutex'(Mutex, Next)).

mutex_trylock(Mutex) :- mutex_lock(Mutex).

mutex_unlock(Mutex) :-
    mutex_count_(Mutex, Count), ( Count > 0 -> Next is Count - 1 ; permission_error(unlock, mutex, Mutex) ),
    retractall('$mutex'(Mutex, _)), assertz('$mutex'(Mutex, Next)).

mutex_unlock_all :- forall(retract('$mutex'(Mutex, _)), assertz('$mutex'(Mutex, 0))).

mutex_property(Mutex, status(Status)) :-
    ( var(Mutex) -> '$mutex'(Mutex, Count) ; mutex_count_(Mutex, Count) ),
    ( Count =:= 0 -> Status = unlocked ; Status = locked(main, Count) ).

:- dynamic '$queue'/1.

:- dynamic '$queued'/2.
:- dynamic '$queue_limit'/2.

message_queue_create(Queue) :-
    (   var(Queue) -> gensym('$queue_', Queue)
    ;   must_be(atom, Queue), ( Queue == main ; '$queue'(Queue) ) -> permission_error(create, message_queue, Queue)
    ;   true
    ),
    assertz('$queue'(Queue)).
message_queue_create(Queue, Options) :-
    ( option(alias(Alias), Options) -> Queue = Alias ; true ), message_queue_create(Queue),
    ( option(max_size(Most), Options) -> must_be(nonneg, Most), assertz('$queue_limit'(Queue, Most)) ; true ).

message_queue_destroy(Queue) :-
    queue_(Queue, Name), retractall('$queue'(Name)), retractall('$queued'(Name, _)), retractall('$queue_limit'(Name, _)).

message_queue_property(Queue, size(Count)) :-
    ( var(Queue) -> '$queue'(Queue) ; true ), queue_(Queue, Name),
    aggregate_all(count, system:'$queued'(Name, _), Count).

queue_(Queue, Name) :-
    must_be(nonvar, Queue),
    ( is_thread(Queue) -> Name = main ; '$queue'(Queue) -> Name = Queue ; existence_error(message_queue, Queue) ).

thread_send_message(Queue, Message) :- thread_send_message(Queue, Message, []).
thread_send_message(Queue, Message, Options) :-
    queue_(Queue, Name),
    (   '$queue_limit'(Name, Most), Most > 0, message_queue_property(Name, size(Most))
    ->  wait_in_vain_(Queue, Options)
    ;   assertz('$queued'(Name, Message))
    ).

thread_peek_message(Message) :- thread_peek_message(main, Message).
thread_peek_message(Queue, Message) :- queue_(Queue, Name), once('$queued'(Name, Message)).

thread_get_message(Message) :- thread_get_message(main, Message, []).
thread_get_message(Queue, Message) :- thread_get_message(Queue, Message, []).
thread_get_message(Queue, Message, Options) :-
    queue_(Queue, Name), ( retract('$queued'(Name, Message)) -> true ; wait_in_vain_(Queue, Options) ).

% No other thread could change the queue.
wait_in_vain_(Queue, Options) :-
    (   option(timeout(Seconds), Options) -> sleep(Seconds), fail
    ;   option(deadline(Time), Options) -> get_time(Now), Left is Time - Now, sleep(Left), fail
    ;   permission_error(wait_for_ever_on, message_queue, Queue)
    ).
