% The SHA digests.
:- module(sha, [sha_hash/3, sha_new_ctx/2, sha_hash_ctx/4, file_sha1/2, hash_atom/2, hmac_sha/4]).

%!  sha_hash(+Text, -Bytes, +Options) is det.
%   The options are `encoding(octet)`, and `algorithm(Name)` with `sha1`, which is the default, `sha256`, `sha384`
%   or `sha512`.
sha_hash(Text, Bytes, Options) :-
    option(algorithm(Algorithm), Options, sha1), option(encoding(Encoding), Options, utf8),
    '$digest'(Algorithm, Encoding, Text, Bytes).

%!  sha_new_ctx(-Context, +Options) is det.
%   Starts a text that comes in parts. The options are those of sha_hash/3.
sha_new_ctx(sha_context(Options, ""), Options) :- sha_hash("", _, Options).

%!  sha_hash_ctx(+Context0, +Text, -Context, -Bytes) is det.
%   Adds a part. Bytes is the digest of all parts so far.
sha_hash_ctx(sha_context(Options, Before), Text, sha_context(Options, All), Bytes) :-
    text_to_string(Text, Part), string_concat(Before, Part, All), sha_hash(All, Bytes, Options).

%!  file_sha1(+File, -Hash) is det.
%   Hash is the SHA-1 of a file's bytes, in hexadecimal.
file_sha1(File, Hash) :-
    read_file_to_string(File, Text, [type(binary)]), sha_hash(Text, Bytes, [encoding(octet)]), hash_atom(Bytes, Hash).

%!  hash_atom(+Bytes, -Atom) is det.
%   Atom has two hexadecimal digits for each byte.
hash_atom(Bytes, Atom) :- '$hexadecimal'(Bytes, Atom).

%!  hmac_sha(+Key, +Text, -Bytes, +Options) is det.
%   Bytes authenticate a text of bytes under a key, by RFC 2104. The option is `algorithm(sha256)`, or else it is
%   `sha1`.
hmac_sha(Key, Text, Bytes, Options) :-
    option(algorithm(Algorithm), Options, sha1), must_be(oneof([sha1, sha256]), Algorithm),
    '$text_bytes'(octet, Key, Given), '$text_bytes'(octet, Text, Data),
    length(Given, Length), ( Length > 64 -> '$digest'(Algorithm, octet, Given, Short) ; Short = Given ),
    length(Block, 64), append(Short, Zeros, Block), maplist(=(0), Zeros),
    keyed_(Algorithm, Block, 0x36, Data, Inner), keyed_(Algorithm, Block, 0x5C, Inner, Bytes).

keyed_(Algorithm, Block, Mask, Data, Bytes) :-
    maplist(masked_(Mask), Block, Start), append(Start, Data, All), '$digest'(Algorithm, octet, All, Bytes).

masked_(Mask, Byte, Masked) :- Masked is Byte xor Mask.
