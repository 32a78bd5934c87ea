//! Grammars as a newcomer writes them, with blanks around each token and no `#limit`, beside
//! parsers written as their libraries advise.

mod arithmetic;
mod http;
mod json;
mod lexer;

use crate::harness::{Benchmark, Group, Inputs, Peer};

pub fn benchmarks() -> Vec<Benchmark> {
    let add = |name, prepare| Benchmark::contest(Group::Grammars, name, prepare);
    vec![
        add("json", || {
            Ok(Inputs::new(json::documents(), |text| json::ours(text))
                .against(Peer::Peg, |text| json::by_peg::document(text).ok())
                .against(Peer::Winnow, |text| json::by_winnow::document(text))
                .contest())
        }),
        add("arithmetic", || {
            Ok(
                Inputs::new(arithmetic::formulas(), |text| arithmetic::ours(text))
                    .against(Peer::Peg, |text| arithmetic::by_peg::formula(text).ok())
                    .against(Peer::Winnow, |text| arithmetic::by_winnow::formula(text))
                    .contest(),
            )
        }),
        add("http-head", || {
            Ok(Inputs::new(http::requests(), |bytes| http::ours(bytes))
                .against(Peer::Httparse, |bytes| http::by_httparse(bytes))
                .contest())
        }),
        add("lexer", || {
            Ok(Inputs::new(lexer::programs(), |text| lexer::ours(text))
                .against(Peer::Logos, |text| lexer::by_logos(text))
                .contest())
        }),
    ]
}
