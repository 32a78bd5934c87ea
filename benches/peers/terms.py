"""The sequence and commutative benchmarks in MatchPy. The protocol is in src/harness/process.rs."""

import sys
import time

import matchpy
from matchpy import Arity, ManyToOneMatcher, Operation, Pattern, Symbol, Wildcard, match
from matchpy.matching.code_generation import CodeGenerator

F = Operation.new("f", Arity.variadic, "F")
Times = Operation.new("times", Arity.variadic, "Times", commutative=True)
Plus = Operation.new("plus", Arity.variadic, "Plus", commutative=True)
HEADS = {head.name: head for head in (F, Times, Plus)}

a, b = Symbol("a"), Symbol("b")
x, y, z = map(Wildcard.dot, "xyz")
u, v, w = map(Wildcard.star, "uvw")


def count(matches):
    return sum(1 for _ in matches)


def exists(matches):
    return any(True for _ in matches)


CASES = {
    "all_ways": (F(u, a, v, b, w), count),
    "repeat": (F(u, x, y, v, x, y, w), exists),
    "both_factors": (Times(a, b, u), exists),
    "common_factor": (Plus(Times(x, y), Times(x, z), u), exists),
}


def read_term(line):
    open_lists = [[]]
    for token in line.replace("(", "( ").replace(")", " )").split():
        if token == "(":
            open_lists.append([])
        elif token == ")":
            head, *operands = open_lists.pop()
            open_lists[-1].append(HEADS[head.name](*operands))
        else:
            open_lists[-1].append(Symbol(token))
    return open_lists[0][0]


def matchers(pattern):
    """MatchPy's three ways to match: one to one, by its net, and by code that it generates."""
    yield lambda term: match(term, pattern)
    yield ManyToOneMatcher(pattern).match
    generated = {**vars(matchpy), **globals()}
    exec("\n".join(CodeGenerator(ManyToOneMatcher(pattern)).generate_code()), generated)
    yield generated["match_root"]


def main():
    expression, summarize = CASES[sys.argv[1]]
    terms = [read_term(input()) for _ in range(int(input()))]

    def one_pass(matcher):
        return [summarize(matcher(term)) for term in terms]

    def seconds(matcher):
        start = time.process_time()
        one_pass(matcher)
        return time.process_time() - start

    quickest = min(matchers(Pattern(expression)), key=seconds)
    print(*(str(answer).lower() for answer in one_pass(quickest)), sep="\n", flush=True)
    for passes in sys.stdin:
        for _ in range(int(passes)):
            one_pass(quickest)
        print(flush=True)


main()
