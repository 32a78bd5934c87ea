//! A pattern, its plan, the Rust that it compiles to, and its result.

use flipmatch::{expansion, explain, list, match_pat};

fn main() {
    let pad = list!(pad 1 smd (at 2.5 0) (size 1.9 0.6) (layers F.Cu F.Mask));
    println!("The subject:\n{pad}\n");

    println!("The pattern and its plan:");
    println!("{}", explain!((pad ?number $ (size ?width _) $)));

    println!("The generated Rust:");
    println!(
        "{}",
        expansion!(match_pat!(pad, (pad ?number $ (size ?width _) $) => (number, width)))
    );

    let found = match_pat!(pad, (pad ?number $ (size ?width _) $) => (number, width));
    println!("The result:\n{found:?}");
}
