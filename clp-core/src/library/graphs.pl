% library(ugraphs). A graph is an ordered list of Vertex-Neighbours.

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    pairs_keys_values(Edges, Sources, Targets),
    append([Vertices, Sources, Targets], All),
    sort(All, Sorted),
    sort(Edges, SortedEdges),
    foldl(take_edges_, Sorted, Graph, SortedEdges, []).

take_edges_(Vertex, Vertex-Neighbours, Edges, Rest) :- same_key_(Edges, Vertex, Neighbours, Rest).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(vertex_edges_, Graph, Edges, []).

vertex_edges_(Vertex-Neighbours, Edges, Tail) :- foldl(edge_from_(Vertex), Neighbours, Edges, Tail).

edge_from_(Source, Target, [Source-Target|Tail], Tail).

neighbours(Vertex, Graph, Neighbours) :- member(Other-Found, Graph), Other == Vertex, !, Neighbours = Found.

neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Extra), ugraph_union(Graph0, Extra, Graph).

add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Extra), ugraph_union(Graph0, Extra, Graph).

del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Gone),
    findall(Vertex-Kept,
            ( member(Vertex-All, Graph0), \+ ord_memberchk(Vertex, Gone), ord_subtract(All, Gone, Kept) ),
            Graph).

del_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices), edges(Graph0, All), sort(Edges, Gone), ord_subtract(All, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Graph).

ugraph_union(A, B, Graph) :-
    append(A, B, Both), vertices(Both, Vertices), edges(Both, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    findall(Vertex-Others,
            ( member(Vertex-Own, Graph), ord_add_element(Own, Vertex, Gone),
              ord_subtract(Vertices, Gone, Others) ),
            Complement).

compose(First, Second, Graph) :-
    append(First, Second, Both), vertices(Both, Vertices), edges(First, Edges),
    findall(From-To,
            ( member(From-Via, Edges), neighbours(Via, Second, Targets), member(To, Targets) ),
            Joined),
    vertices_edges_to_ugraph(Vertices, Joined, Graph).

reachable(Vertex, Graph, Reached) :- reach_([Vertex], Graph, [Vertex], Reached).

reach_([], _, Reached, Reached).
reach_([Vertex|Waiting], Graph, Seen0, Reached) :-
    neighbours(Vertex, Graph, Neighbours),
    ord_union(Seen0, Neighbours, Seen, New),
    append(New, Waiting, Next),
    reach_(Next, Graph, Seen, Reached).

transitive_closure(Graph, Closure) :- maplist(closed_vertex_(Graph), Graph, Closure).

closed_vertex_(Graph, Vertex-Neighbours, Vertex-Reached) :- reach_(Neighbours, Graph, Neighbours, Reached).

top_sort([], []) :- !.
top_sort(Graph, Sorted) :-
    vertices(Graph, Vertices), pairs_values(Graph, Lists), ord_union(Lists, Targets),
    ord_subtract(Vertices, Targets, [First|Sources]),
    del_vertices(Graph, [First|Sources], Rest),
    append([First|Sources], Later, Sorted),
    top_sort(Rest, Later).
