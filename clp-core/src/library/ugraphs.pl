% Directed graphs. A graph is an ordered list of Vertex-Neighbours.
:- module(ugraphs, [
    vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3, neighbors/3, add_vertices/3, add_edges/3,
    del_vertices/3, del_edges/3, ugraph_union/3, transpose_ugraph/2, complement/2, compose/3, reachable/3,
    transitive_closure/2, top_sort/2, top_sort/3, connect_ugraph/3
]).

%!  vertices_edges_to_ugraph(+Vertices, +Edges, -Graph) is det.
%   Graph has the From-To edges, their ends and the further vertices.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    pairs_keys_values(Edges, Sources, Targets),
    append([Vertices, Sources, Targets], All),
    sort(All, Sorted),
    sort(Edges, SortedEdges),
    foldl(take_edges_, Sorted, Graph, SortedEdges, []).

take_edges_(Vertex, Vertex-Neighbours, Edges, Rest) :- pairs:same_key_(Edges, Vertex, Neighbours, Rest).

%!  vertices(+Graph, -Vertices) is det.
%   Vertices are the graph's vertices.
vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

%!  edges(+Graph, -Edges) is det.
%   Edges has From-To for each edge.
edges(Graph, Edges) :- foldl(vertex_edges_, Graph, Edges, []).

vertex_edges_(Vertex-Neighbours, Edges, Tail) :- foldl(edge_from_(Vertex), Neighbours, Edges, Tail).

edge_from_(Source, Target, [Source-Target|Tail], Tail).

%!  neighbours(+Vertex, +Graph, -Neighbours) is semidet.
%   Edges lead from Vertex to Neighbours.
neighbours(Vertex, Graph, Neighbours) :- member(Other-Found, Graph), Other == Vertex, !, Neighbours = Found.

%!  neighbors(+Vertex, +Graph, -Neighbours) is semidet.
%   Another name for neighbours/3.
neighbors(Vertex, Graph, Neighbours) :- neighbours(Vertex, Graph, Neighbours).

%!  add_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 with the vertices.
add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Extra), ugraph_union(Graph0, Extra, Graph).

%!  add_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 with the edges.
add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Extra), ugraph_union(Graph0, Extra, Graph).

%!  del_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 without the vertices and their edges.
del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Gone),
    findall(Vertex-Kept,
            ( member(Vertex-All, Graph0), \+ ord_memberchk(Vertex, Gone), ord_subtract(All, Gone, Kept) ),
            Graph).

%!  del_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 without the edges.
del_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices), edges(Graph0, All), sort(Edges, Gone), ord_subtract(All, Gone, Kept),
    vertices_edges_to_ugraph(Vertices, Kept, Graph).

%!  ugraph_union(+A, +B, -Graph) is det.
%   Graph has the vertices and edges of both.
ugraph_union(A, B, Graph) :-
    append(A, B, Both), vertices(Both, Vertices), edges(Both, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

%!  transpose_ugraph(+Graph, -Transposed) is det.
%   Transposed has each edge reversed.
transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

%!  complement(+Graph, -Complement) is det.
%   Complement has the edges between different vertices that Graph lacks.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    findall(Vertex-Others,
            ( member(Vertex-Own, Graph), ord_add_element(Own, Vertex, Gone),
              ord_subtract(Vertices, Gone, Others) ),
            Complement).

%!  compose(+First, +Second, -Graph) is det.
%   Graph has an edge wherever one of First is followed by one of Second.
compose(First, Second, Graph) :-
    append(First, Second, Both), vertices(Both, Vertices), edges(First, Edges),
    findall(From-To,
            ( member(From-Via, Edges), neighbours(Via, Second, Targets), member(To, Targets) ),
            Joined),
    vertices_edges_to_ugraph(Vertices, Joined, Graph).

%!  reachable(+Vertex, +Graph, -Reached) is semidet.
%   Paths lead from Vertex to the vertices of Reached.
reachable(Vertex, Graph, Reached) :- reach_([Vertex], Graph, [Vertex], Reached).

reach_([], _, Reached, Reached).
reach_([Vertex|Waiting], Graph, Seen0, Reached) :-
    neighbours(Vertex, Graph, Neighbours),
    ord_union(Seen0, Neighbours, Seen, New),
    append(New, Waiting, Next),
    reach_(Next, Graph, Seen, Reached).

%!  transitive_closure(+Graph, -Closure) is det.
%   Closure has an edge wherever Graph has a path.
transitive_closure(Graph, Closure) :- maplist(closed_vertex_(Graph), Graph, Closure).

closed_vertex_(Graph, Vertex-Neighbours, Vertex-Reached) :- reach_(Neighbours, Graph, Neighbours, Reached).

%!  top_sort(+Graph, -Sorted) is semidet.
%!  top_sort(+Graph, -Sorted, ?Tail) is semidet.
%   Sorted has the vertices so that each edge leads forward. It fails on a cycle.
top_sort(Graph, Sorted) :-
    pairs_values(Graph, Lists), append(Lists, Targets), msort(Targets, InOrder), clumped(InOrder, Counts),
    ord_list_to_assoc(Counts, Waiting), vertices(Graph, Vertices), pairs_keys(Counts, Entered),
    ord_subtract(Vertices, Entered, Sources), list_to_assoc(Graph, Edges), take_sources_(Sources, Edges, Waiting, Found),
    same_length(Vertices, Found), Sorted = Found.
top_sort(Graph, Sorted, Tail) :- top_sort(Graph, All), append(All, Tail, Sorted).

%!  connect_ugraph(+Graph0, -Start, -Graph) is det.
%   Graph has one more vertex, Start, which sorts first and has an edge to each other.
connect_ugraph([], 0, []).
connect_ugraph([First-Own|Rest], Start, [Start-Vertices, First-Own|Rest]) :-
    vertices([First-Own|Rest], Vertices), ( number(First) -> Start is First - 1 ; Start = -1 ).

% Kahn's method. Waiting counts the edges into each vertex from those that are not yet taken.
take_sources_([], _, _, []).
take_sources_([Vertex|Sources0], Edges, Waiting0, [Vertex|Sorted]) :-
    get_assoc(Vertex, Edges, Targets), foldl(drop_edge_, Targets, Waiting0-Sources0, Waiting-Sources),
    take_sources_(Sources, Edges, Waiting, Sorted).

drop_edge_(Target, Waiting0-Sources0, Waiting-Sources) :-
    get_assoc(Target, Waiting0, Count0, Waiting, Count), Count is Count0 - 1,
    ( Count =:= 0 -> Sources = [Target|Sources0] ; Sources = Sources0 ).
